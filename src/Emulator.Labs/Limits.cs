using Emulator.Model;

namespace Emulator.Labs;

/// <summary>Set well above real use, so that a wrong file is refused quickly. docs/lab-file.md states them.</summary>
internal static class Limits
{
    public const int FileBytes = 64 << 20;
    public const int Nesting = 64;
    public const int YamlNodes = 10_000_000;
    public const int Routers = 10_000;
    public const int Links = 50_000;
    public const int Tunnels = 1_000_000;
    public const int NameLength = 200;
    public const int PathLength = 4096;

    /// <summary>In a folder of configurations.</summary>
    public const int Files = 5 * Routers;

    /// <summary>Of one router's configuration.</summary>
    public const int Statements = 1_000_000;

    public static void Check(int routers, int links, int tunnels, Problems problems)
    {
        (int, int, string)[] counts = [(routers, Routers, "routers"), (links, Links, "links"), (tunnels, Tunnels, "tunnels")];
        foreach (var (count, most, things) in counts)
        {
            Check(count, most, things, problems);
        }
    }

    public static void Check(long count, int most, string things, Problems problems)
    {
        if (count > most)
        {
            throw problems.Fatal(0, $"The file has {count:N0} {things}.", $"The limit is {most:N0}.");
        }
    }

    /// <summary>For a reader that has come this far, and does not know how many more there are.</summary>
    public static void CheckSoFar(long count, int most, string things, int line, Problems problems)
    {
        if (count > most)
        {
            throw problems.Fatal(line, $"The file has more than {most:N0} {things}.", $"The limit is {most:N0}.");
        }
    }

    /// <summary>Stops reading at the first item past the limit.</summary>
    public static IEnumerable<T> AtMost<T>(this IEnumerable<T> items, int most, string things, Problems problems) =>
        items.Select(
            (item, index) =>
            {
                CheckSoFar(index + 1, most, things, 0, problems);
                return item;
            }
        );

    public static void CheckDepth(int depth, int line, Problems problems)
    {
        if (depth > Nesting)
        {
            throw problems.Fatal(line, $"This is nested more than {Nesting} deep.", "Check the brackets and the indentation.");
        }
    }
}
