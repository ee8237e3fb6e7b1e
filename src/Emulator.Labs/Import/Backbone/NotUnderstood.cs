using System.Text.RegularExpressions;
using Emulator.Labs.Import.Routers;
using Emulator.Labs.Import.Syntax;
using Emulator.Model;

namespace Emulator.Labs.Import.Backbone;

/// <summary>Lists the statements that could change a result and were not used: each kind once, with every place that has it.</summary>
internal static partial class NotUnderstood
{
    private const int MostPlaces = 4;

    public static void Report(IEnumerable<Site> sites)
    {
        var routers = sites.Select(site => site.Configuration).OfType<ConfiguredRouter>().ToList();
        foreach (var same in routers.SelectMany(router => router.NotUnderstood.OrderBy(line => line.Line)).GroupBy(Kind))
        {
            var first = same.First();
            var others = same.Skip(1).Select(line => $"{line.File.Source}:{line.Line}").Distinct().ToList();
            first.File.LeaveOut(
                first.Line,
                same.Key == "ldp"
                    ? $"LDP is not emulated, so '{first.Shown}' and all else about it is not used."
                    : $"'{first.Shown}' is not understood, or not emulated.",
                others.Count == 0
                    ? ""
                    : $"Likewise {Plural.Some([.. others.Select(place => Path.GetFileName(place))], MostPlaces)}"
                        + (others.Count > MostPlaces ? ", which `mplsemu import` lists." : "."),
                others
            );
        }

        foreach (
            var port in routers.SelectMany(router =>
                router.Interfaces.Where(port =>
                    port is { Name.Kind: InterfaceKind.Tunnel, IsShut: false, Igps: [_, ..], Addresses: [_, ..] }
                )
            )
        )
        {
            port.At.File.LeaveOut(
                port.At.Line,
                $"An IGP runs over {port.Written}, which is a tunnel and no link, and is left out."
            );
        }
    }

    /// <summary>Statements are of one kind if they differ only in their numbers and names of interfaces.</summary>
    private static string Kind(Statement line) =>
        line.Words.Contains("ldp") || line.Words is [.., "mpls", "ip"]
            ? "ldp"
            : Numbered().Replace(line.Shown.ToLowerInvariant(), "#");

    [GeneratedRegex("[^ ]*[0-9][^ ]*")]
    private static partial Regex Numbered();
}
