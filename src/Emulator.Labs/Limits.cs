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

    public static void Check(int routers, int links, int tunnels, Problems problems)
    {
        (int, int, string)[] counts = [(routers, Routers, "routers"), (links, Links, "links"), (tunnels, Tunnels, "tunnels")];
        foreach (var (count, most, things) in counts)
        {
            if (count > most)
            {
                throw problems.Fatal(0, $"The file has {count:N0} {things}.", $"The limit is {most:N0}.");
            }
        }
    }

    public static void CheckDepth(int depth, int line, Problems problems)
    {
        if (depth > Nesting)
        {
            throw problems.Fatal(line, $"This is nested more than {Nesting} deep.", "Check the brackets and the indentation.");
        }
    }
}
