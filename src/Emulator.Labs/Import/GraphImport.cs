using Emulator.Labs.Keys;
using Emulator.Model;

namespace Emulator.Labs.Import;

/// <summary>Gives a file's nodes, edges and demands their meaning, in the same way for every format.</summary>
internal sealed class GraphImport(FileGraph graph, Problems problems)
{
    private const int MostMetric = 65534;

    /// <summary>Moves positions on a drawing out of the range of degrees, so that no delay is derived from them.</summary>
    private const double DrawingOffset = 100_000;

    private readonly NetworkDraft draft = new();
    private readonly Dictionary<string, int> byId = [];

    private readonly Quantities numbers = new(
        graph
            .Edges.SelectMany(edge => new[] { edge[Columns.Capacity], edge[Columns.Delay], edge[Columns.Length] })
            .Concat(graph.Demands.Select(demand => demand[Columns.Rate])),
        graph.MayGroupByPoints,
        problems
    );

    public NetworkDraft Draft()
    {
        Limits.Check(graph.Nodes.Count, graph.Edges.Count / 2, graph.Demands.Count, problems);
        ReadNodes();
        var links = Duplex.Merge(ReadEdges(), graph.Directions, problems);

        // Ties between paths go by link order, and one network must give one plan whatever the order in its file.
        draft.Links.AddRange(links.OrderBy(link => (Math.Min(link.A, link.B), Math.Max(link.A, link.B))));
        ReadDemands(graph.Demands, numbers, draft, Router, problems);
        Oddities.Report(draft, problems);
        return draft;
    }

    /// <summary>The tunnels of a traffic matrix, on a network that is known already.</summary>
    public static List<Tunnel> Tunnels(FileGraph matrix, Network network, Problems problems)
    {
        var draft = new NetworkDraft();
        network.Routers.ToList().ForEach(router => draft.Put(router));
        Limits.Check(0, 0, matrix.Demands.Count, problems);
        var numbers = new Quantities(matrix.Demands.Select(demand => demand[Columns.Rate]), matrix.MayGroupByPoints, problems);
        ReadDemands(matrix.Demands, numbers, draft, Find, problems);
        return draft.Tunnels.FindAll(tunnel => tunnel.Bandwidth > 0);

        int? Find(Cell name) => draft.Find(name.Text) ?? Unknown(name, network.Routers.Select(router => router.Name), problems);
    }

    private static void ReadDemands(
        List<Entry> demands,
        Quantities numbers,
        NetworkDraft draft,
        Func<Cell, int?> router,
        Problems problems
    )
    {
        var names = new UniqueNames();
        List<int> loops = [];
        var rates = numbers.Rates([.. demands.Select(each => each[Columns.Rate])]);
        if (rates.IndexOf(null) is >= 0 and var blank)
        {
            problems.Warn(demands[blank].Line, $"Demands without a value are left out: {rates.Count(rate => rate is null)}.");
        }

        foreach (var (demand, rate) in demands.Zip(rates))
        {
            if (Ends(demand, router, problems) is not var (from, to) || rate is null)
            {
                continue;
            }

            if (from == to)
            {
                loops.Add(demand.Line);
                continue;
            }

            var name = Name(demand["name", "tunnel"], problems) ?? $"{draft.Routers[from].Name}>{draft.Routers[to].Name}";
            draft.Tunnels.Add(new Tunnel(names.Take(name), from, to, rate.Value));
        }

        if (loops is [var first, ..])
        {
            problems.Warn(first, $"Demands from a router to itself are left out: {loops.Count}.");
        }
    }

    private static (int, int)? Ends(Entry entry, Func<Cell, int?> router, Problems problems)
    {
        if ((entry[Columns.From], entry[Columns.To]) is not ({ } from, { } to))
        {
            problems.Error(entry.Line, "This lacks one of its two ends.", "Give both a source and a target.");
            return null;
        }

        return (router(from), router(to)) is ({ } a, { } b) ? (a, b) : null;
    }

    private static int? Unknown(Cell name, IEnumerable<string> known, Problems problems)
    {
        // A suggestion compares the name with every other, which would take too long for a file with a million unknown names.
        problems.Error(
            name.Line,
            $"There is no router '{name.Text}'.",
            problems.Errors.Count < 100 ? Spelling.Suggest(name.Text, known) : ""
        );
        return null;
    }

    private static string? Name(Cell? cell, Problems problems)
    {
        // A label that was drawn on several lines.
        var text = string.Join(
            ' ',
            cell?.Text.Split(['\n', '\t'], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries) ?? []
        );
        if (cell is not null && !ValueKinds.Name.TryParse(text, out _))
        {
            problems.Error(
                cell.Line,
                $"'{cell.Key}' is too long, or holds control characters.",
                $"Write {ValueKinds.Name.Expects}."
            );
        }

        return cell is null ? null : text;
    }

    private void ReadNodes()
    {
        var labels = graph.Nodes.ConvertAll(node => Name(node["label", "name", "id"], problems) ?? "");
        var names = new UniqueNames(labels);
        var seen = new HashSet<string>();
        List<(int Line, string Name)> renamed = [];
        foreach (var (node, label) in graph.Nodes.Zip(labels))
        {
            if (node["id", "name", "label"] is not { } id || !byId.TryAdd(id.Text, draft.Routers.Count))
            {
                problems.Error(
                    node.Line,
                    label == "" ? "This node has no id." : $"The node '{node["id", "name", "label"]!.Text}' is listed twice.",
                    "Give each node an id of its own."
                );
                continue;
            }

            var name = seen.Add(label) ? label : names.Take(label);
            renamed.AddRange(name == label ? [] : [(node.Line, name)]);
            draft.Put(
                new Node(name)
                {
                    Longitude = numbers.Coordinate(node["longitude", "lon", "lng", "long", "pos0"])
                        ?? (DrawingOffset + numbers.Coordinate(node["x", "graphicsx"])),
                    Latitude = numbers.Coordinate(node["latitude", "lat", "pos1"])
                        ?? (DrawingOffset - numbers.Coordinate(node["y", "graphicsy"])),
                    Domain = Name(node["domain"], problems),
                }
            );
        }

        if (renamed is [var first, ..])
        {
            problems.Warn(first.Line, $"Routers with a repeated label get a number, as in '{first.Name}': {renamed.Count}.");
        }
    }

    private List<LinkDraft> ReadEdges()
    {
        var edges = graph.Edges;
        var capacities = numbers.Rates([.. edges.Select(edge => edge[Columns.Capacity])]);
        if (capacities.IndexOf(null) is >= 0 and var blank && capacities.Exists(capacity => capacity is not null))
        {
            problems.Warn(
                edges[blank].Line,
                $"Links without a capacity get the default, or are unlimited: {capacities.Count(c => c is null)}."
            );
        }

        var installed = numbers.Rates([
            .. edges.Select(edge => edge["installed"] ?? (edge["linkspeedraw"] is { } zoo ? zoo with { Unit = "bit/s" } : null)),
        ]);
        var delays = numbers.Delays([.. edges.Select(edge => edge[Columns.Delay])]);
        var metrics = Metrics();
        var modules = SndlibModules.Read(edges, problems);
        var names = new UniqueNames();
        List<LinkDraft> links = [];
        List<int> loops = [];
        foreach (var (i, edge) in edges.Index())
        {
            if (Ends(edge, Router, problems) is not var (a, b))
            {
                continue;
            }

            if (a == b)
            {
                loops.Add(edge.Line);
                continue;
            }

            links.Add(
                new LinkDraft(a, b)
                {
                    Name = Name(edge["name", "link", "linkname"], problems) is { } name ? names.Take(name) : null,
                    Capacity = capacities[i],
                    Installed = installed[i] > 0 ? installed[i] : null,
                    Delay = delays[i],
                    Length = numbers.Length(edge[Columns.Length]),
                    Metric = metrics[i],
                    Modules = modules[i],
                    Srlgs = Srlgs(edge[Columns.Srlgs]),
                }
            );
        }

        if (loops is [var first, ..])
        {
            problems.Warn(first, $"Links from a router to itself are left out: {loops.Count}.");
        }

        return links;
    }

    private List<string> Srlgs(Cell? cell) =>
        [
            .. (cell?.Text ?? "")
                .Split([',', ';', '|'], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
                .Select(group => Name(cell! with { Text = group }, problems)!)
                .Distinct(),
        ];

    /// <summary>A weight may mean anything, so it is the metric only where all of its values can be one.</summary>
    private List<int?> Metrics()
    {
        var cells = graph.Edges.ConvertAll(edge => edge[Columns.Metric]);
        var isStated = cells.Exists(cell => cell is not null);
        cells = isStated ? cells : graph.Edges.ConvertAll(edge => edge[Columns.Weight]);
        var values = cells.ConvertAll(numbers.Number);
        if (
            values.FindIndex(value => value is < 1 or > MostMetric || (value is { } some && !double.IsInteger(some)))
            is not (>= 0 and var bad)
        )
        {
            return values.ConvertAll(value => (int?)value);
        }

        var cell = cells[bad]!;
        var fix = $"A metric is a whole number from 1 to {MostMetric}.";
        if (isStated)
        {
            problems.Error(cell.Line, $"'{cell.Key}' cannot be '{cell.Text}'.", fix);
        }
        else
        {
            problems.Warn(cell.Line, $"'{cell.Key}' holds {cell.Text}, so it is not taken for the metric.", fix);
        }

        return values.ConvertAll(_ => (int?)null);
    }

    private int? Router(Cell id) =>
        byId.TryGetValue(id.Text, out var known) ? known
        : graph.EdgesIntroduceNodes ? byId[id.Text] = draft.Put(new Node(Name(id, problems)!))
        : Unknown(id, byId.Keys, problems);
}
