using System.Text.RegularExpressions;
using Emulator.Model;

namespace Emulator.Labs.Import;

/// <summary>
/// REPETITA's <c>.graph</c> and <c>.demands</c>: tables under a title that counts their rows. Rows name nodes by position.
/// Rates are in kbit/s, and delays in microseconds.
/// </summary>
internal static partial class Repetita
{
    public static FileGraph? TryReadGraph(string text, Problems problems)
    {
        if (!Title().IsMatch(text))
        {
            return null;
        }

        var tables = Tables(text, problems);
        if (!tables.TryGetValue("NODES", out var nodes) || !tables.TryGetValue("EDGES", out var edges))
        {
            throw tables.ContainsKey("DEMANDS")
                ? problems.Fatal(
                    0,
                    "This is a traffic matrix, which describes no links.",
                    "Give the .graph file, and this one after --tunnels."
                )
                : problems.Fatal(0, "This graph lacks its NODES or its EDGES.", "Check that the file is whole.");
        }

        // A file without places has every node at 0, 0.
        var hasPlaces = nodes.Select(row => string.Join(' ', row.Cells.Skip(1))).Distinct().Skip(1).Any();
        var graph = new FileGraph { Directions = Directions.Directed };
        graph.Nodes.AddRange(
            nodes.Select(
                (row, index) => row.Under(hasPlaces ? ["label", "longitude", "latitude"] : ["label"]).Add("id", $"{index}")
            )
        );
        graph.Edges.AddRange(
            edges.Select(row => row.Under(["label", "source", "target", "metric", "capacity (kbit/s)", "delay (us)"]))
        );
        graph.Demands.AddRange(tables.GetValueOrDefault("DEMANDS", []).Select(Demand));
        return graph;
    }

    public static FileGraph? TryReadDemands(string text, Network network, Problems problems)
    {
        if (!Title().IsMatch(text) || !Tables(text, problems).TryGetValue("DEMANDS", out var rows))
        {
            return null;
        }

        var matrix = new FileGraph();
        matrix.Demands.AddRange(
            rows.Select(row =>
                Demand(row with { Cells = [row.Cells[0], Router(row.Cells[1]), Router(row.Cells[2]), row.Cells[3]] })
            )
        );
        return matrix;

        string Router(string word) =>
            int.TryParse(word, out var index) && network.Routers.ElementAtOrDefault(index) is { } router ? router.Name : word;
    }

    private static Entry Demand(Row row) => row.Under(["label", "source", "target", "demand (kbit/s)"]);

    private static Dictionary<string, List<Row>> Tables(string text, Problems problems)
    {
        Dictionary<string, List<Row>> tables = [];
        using var rows = TextFile
            .Lines(text)
            .Select((line, index) => new Row(index + 1, line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)))
            .Where(row => row.Cells.Length > 0)
            .GetEnumerator();
        while (rows.MoveNext())
        {
            var title = rows.Current;
            var name = title.Cells[0].ToUpperInvariant();
            var (width, most) = name switch
            {
                "NODES" => (3, Limits.Routers),
                "EDGES" => (6, 2 * Limits.Links),
                _ => (4, Limits.Tunnels),
            };
            if (
                !Title().IsMatch(string.Join(' ', title.Cells))
                || !int.TryParse(title.Cells[^1], out var count)
                || !tables.TryAdd(name, [])
            )
            {
                throw problems.Fatal(
                    title.Line,
                    "A table should begin here.",
                    "Write NODES, EDGES or DEMANDS once each, with the number of its rows."
                );
            }

            Limits.Check(count, most, name.ToLowerInvariant(), problems);
            for (var hasRows = rows.MoveNext(); tables[name].Count < count; tables[name].Add(rows.Current))
            {
                if (!hasRows || !rows.MoveNext())
                {
                    throw problems.Fatal(
                        title.Line,
                        $"This table has {tables[name].Count} of its {count} rows.",
                        "Check that the file is whole."
                    );
                }

                if (rows.Current.Cells.Length != width)
                {
                    throw problems.Fatal(
                        rows.Current.Line,
                        $"A row of {name} has {width} values, and this one {rows.Current.Cells.Length}.",
                        "Check it, and the count in the table's title."
                    );
                }
            }
        }

        return tables;
    }

    [GeneratedRegex(@"\A\s*(NODES|EDGES|DEMANDS)[ \t]+[0-9]+[ \t]*$", RegexOptions.Multiline | RegexOptions.IgnoreCase)]
    private static partial Regex Title();
}
