using System.Text.RegularExpressions;
using Emulator.Model;

namespace Emulator.Labs.Import;

/// <summary>
/// A pyNTM model: four tables, whose columns go by position. Its numbers have no unit, and are taken as Mbit/s. An LSP is a tunnel
/// of its configured bandwidth, or else of an equal share of the demands between its ends. A demand without an LSP is one too.
/// </summary>
internal static partial class PyNtm
{
    public static FileGraph? TryRead(string text, Problems problems)
    {
        if (!Signature().IsMatch(text))
        {
            return null;
        }

        var sheet = Sheet.Readings(text).MaxBy(each => each.Rows().Take(30).Count(row => row.Cells.Length >= 5))
            ?? throw problems.Fatal(0, "This pyNTM model has no columns.", "Separate them with tabs.");
        var tables = Tables(sheet, problems);
        var graph = new FileGraph { Directions = Directions.Directed, EdgesIntroduceNodes = true };
        graph.Nodes.AddRange(tables["NODES"].Select(row => row.Under(["id", "longitude", "latitude"])));

        // Sorted by circuit, the two interfaces of each of several parallel links meet each other.
        graph.Edges.AddRange(
            tables["INTERFACES"]
                .OrderBy(row => row.Cells.ElementAtOrDefault(5), StringComparer.Ordinal)
                .Select(row =>
                    row.Under([
                        "source",
                        "target",
                        "interface",
                        "metric",
                        "capacity (Mbit/s)",
                        "circuit label",
                        "rsvp_enabled",
                        "percent_reservable_bandwidth",
                    ])
                )
                .Select(WithTe)
        );

        var demands = tables["DEMANDS"].Select(row => row.Under(["source", "target", "traffic (Mbit/s)", "name"])).ToList();
        var lsps = tables["RSVP_LSP"]
            .Select(row => row.Under(["source", "target", "name", "traffic (Mbit/s)", "manual_metric"]))
            .ToLookup(Ends);
        var numbers = new Quantities(demands.Select(demand => demand["traffic"]), sheet.MayGroupByPoints, problems);
        var traffic = demands.ToLookup(Ends, demand => numbers.Number(demand["traffic"]) ?? 0);
        graph.Demands.AddRange(
            lsps.SelectMany(parallel =>
                parallel.Select(lsp => lsp.Add("traffic (Mbit/s)", $"{traffic[parallel.Key].Sum() / parallel.Count():F6}"))
            )
        );
        graph.Demands.AddRange(demands.Where(demand => !lsps.Contains(Ends(demand))));
        return graph;
    }

    /// <summary>An interface's last two columns say whether it runs RSVP, and how much of it may be reserved.</summary>
    private static Entry WithTe(Entry edge)
    {
        var percent = edge["percentreservablebandwidth"]?.Text ?? "100";
        return edge.Add(
            Columns.LabKeys,
            edge["rsvpenabled"]?.Text.ToLowerInvariant() is "false" or "f" ? "{te: false}"
                : percent is "100" or "100.0" ? null
                : $"{{reservable: '{percent}%'}}"
        );
    }

    private static (string?, string?) Ends(Entry entry) => (entry["source"]?.Text, entry["target"]?.Text);

    /// <summary>Each table's rows, without its title and its header.</summary>
    private static ILookup<string, Row> Tables(Sheet sheet, Problems problems)
    {
        List<(string Table, Row Row)> rows = [];
        var table = "";
        var isHeader = false;
        foreach (var row in sheet.Rows(problems).AtMost(Limits.Tunnels + (2 * Limits.Links) + Limits.Routers, "rows", problems))
        {
            var isTitle = row.Cells[0].EndsWith("_TABLE", StringComparison.OrdinalIgnoreCase);
            table = isTitle ? row.Cells[0][..^"_TABLE".Length].ToUpperInvariant() : table;
            rows.AddRange(isTitle || isHeader ? [] : [(table, row)]);
            isHeader = isTitle;
        }

        return rows.ToLookup(each => each.Table, each => each.Row);
    }

    [GeneratedRegex("""^[ \t"]*INTERFACES_TABLE""", RegexOptions.Multiline | RegexOptions.IgnoreCase)]
    private static partial Regex Signature();
}
