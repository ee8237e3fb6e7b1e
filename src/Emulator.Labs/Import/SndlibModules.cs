using System.Globalization;
using Emulator.Model;

namespace Emulator.Labs.Import;

/// <summary>The modules that SNDlib offers for a link: a capacity in Mbit/s and a price, for each in turn.</summary>
internal static class SndlibModules
{
    public const string Key = "sndlibmodules";

    private const int Most = 100;

    /// <summary>By edge; null where it has none. Some files list every sum of their modules too, and those are left out.</summary>
    public static List<List<LinkModule>?> Read(List<Entry> edges, Problems problems)
    {
        var listed = edges.ConvertAll(edge =>
            edge[Key]?.Text.Split(' ').Chunk(2).Select((words, index) => index < Most ? Module(words) : null).ToList() ?? []
        );
        if (listed.FindIndex(modules => modules.Contains(null)) is >= 0 and var first)
        {
            problems.Warn(
                edges[first].Line,
                $"Modules that cannot be read are left out: {listed.Sum(modules => modules.Count(module => module is null))}.",
                $"A link has up to {Most}, each with a capacity of up to 1e9 Mbit/s and a price of up to 1e9."
            );
        }

        return listed.ConvertAll(modules => Basic([.. modules.OfType<LinkModule>()]));
    }

    private static LinkModule? Module(string[] words) =>
        words is [var capacity, var cost]
        && double.TryParse(capacity, NumberStyles.Float, CultureInfo.InvariantCulture, out var megabits)
        && megabits * Units.Mega is >= 1 and <= Units.MostBandwidth
        && double.TryParse(cost, NumberStyles.Float, CultureInfo.InvariantCulture, out var price)
        && price is >= 0 and <= 1e9
            ? new LinkModule((long)Math.Round(megabits * Units.Mega), price)
            : null;

    private static List<LinkModule>? Basic(List<LinkModule> modules)
    {
        return modules.Count == 0
            ? null
            : modules.FindAll(module => !IsSum(module, modules.FindAll(other => other.Capacity < module.Capacity)));

        static bool IsSum(LinkModule module, List<LinkModule> smaller) =>
            smaller.Exists(one =>
                smaller.Exists(other =>
                    one.Capacity + other.Capacity >= module.Capacity && one.Price + other.Price <= module.Price
                )
            );
    }
}
