using System.Text.RegularExpressions;
using Emulator.Model;

namespace Emulator.Labs.Import;

/// <summary>Gives a file's nodes, edges and demands their meaning, in the same way for every format.</summary>
internal sealed partial class GraphImport(FileGraph graph, Problems problems)
{
    private readonly NetworkDraft draft = new() { Keys = graph.Keys };
    private readonly HashSet<string> downRouters = [];
    private readonly Dictionary<string, int> byId = [];

    private readonly Quantities numbers = new(
        graph.Edges.Concat(graph.Demands).SelectMany(entry => Measured.Select(entry.Peek)),
        graph.MayGroupByPoints,
        problems
    );

    private static string[] Measured { get; } =
    [.. Columns.Capacity.Union(Columns.Delay).Union(Columns.Length).Union(Columns.Rate)];

    public NetworkDraft Draft()
    {
        Limits.Check(graph.Nodes.Count, graph.Edges.Count / 2, graph.Demands.Count, problems);
        ReadNodes();
        draft.Links.AddRange(Duplex.Merge(ReadEdges(), graph.Directions, problems).OrderBy(NetworkDraft.SortKey));
        WideMetrics.Fit(draft.Links, problems);
        ReadDemands(graph.Demands.FindAll(demand => !EndsAtDownRouter(demand)), numbers, draft, Router, problems);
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
            problems.LeaveOut(demands[blank].Line, $"Demands without a value are left out: {rates.Count(rate => rate is null)}.");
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

            var name = Cells.Name(demand["name", "tunnel"], problems) ?? $"{draft.Routers[from].Name}>{draft.Routers[to].Name}";
            draft.Tunnels.Add(new Tunnel(names.Take(name), from, to, rate.Value));
        }

        if (loops is [var first, ..])
        {
            problems.LeaveOut(first, $"Demands from a router to itself are left out: {loops.Count}.");
        }

        Cells.ReportUnread(demands, "demands", problems);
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

    private void ReadNodes()
    {
        var labels = graph.Nodes.ConvertAll(node => Cells.Name(node["label", "name", "id"], problems) ?? "");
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

            if (Cells.IsDown(node))
            {
                downRouters.Add(id.Text);
                problems.LeaveOut(node.Line, $"The router '{label}' is down, and is left out with its links and demands.");
                continue;
            }

            var name = seen.Add(label) ? label : names.Take(label);
            renamed.AddRange(name == label ? [] : [(node.Line, name)]);
            draft.Put(
                new Node(name)
                {
                    Longitude = numbers.Coordinate(node["longitude", "lon", "lng", "long", "pos0"])
                        ?? (Geography.DrawingOffset + numbers.Coordinate(node["x", "graphicsx"])),
                    Latitude = numbers.Coordinate(node["latitude", "lat", "pos1"])
                        ?? (Geography.DrawingOffset - numbers.Coordinate(node["y", "graphicsy"])),
                    Domain = Cells.Name(node["domain"], problems),
                }
            );
        }

        if (
            graph.Nodes.FindAll(node =>
                NoRouter().IsMatch(node["type", "role", "kind"]?.Text ?? "") || node["hyperedge"]?.Text == "1"
            )
            is [var other, ..] others
        )
        {
            problems.Warn(
                other.Line,
                $"Nodes that the file marks as switches, hosts or junctions are taken for routers: {others.Count}."
            );
        }

        if (renamed is [var first, ..])
        {
            problems.Warn(first.Line, $"Routers with a repeated label get a number, as in '{first.Name}': {renamed.Count}.");
        }
    }

    private List<LinkDraft> ReadEdges()
    {
        var edges = WithoutDown(graph.Edges.FindAll(edge => !EndsAtDownRouter(edge)));
        var names = new UniqueNames();
        List<LinkDraft> links = [];
        List<int> loops = [];
        foreach (var (edge, link) in edges.Zip(new EdgeValues(edges, numbers, problems).Read()))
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

            links.Add(link with { A = a, B = b, Name = link.Name is { } name ? names.Take(name) : null });
        }

        if (loops is [var first, ..])
        {
            problems.LeaveOut(first, $"Links from a router to itself are left out: {loops.Count}.");
        }

        Cells.ReportUnread(edges, "links", problems);
        return links;
    }

    private bool EndsAtDownRouter(Entry entry) =>
        downRouters.Count > 0
        && new[] { entry[Columns.From], entry[Columns.To] }.Any(end => end is not null && downRouters.Contains(end.Text));

    /// <summary>Where each direction is listed, a link is down if either is.</summary>
    private List<Entry> WithoutDown(List<Entry> edges)
    {
        var down = edges.FindAll(Cells.IsDown);
        if (down is [var first, ..])
        {
            problems.LeaveOut(
                first.Line,
                $"Links that are down are left out: {Cells.Some(down.Select(edge => $"{Label(edge[Columns.From])}-{Label(edge[Columns.To])}"))}."
            );
        }

        var byEnds = edges.ToLookup(EndsOf);
        var isMirrored = byEnds.All(same => same.Count() == byEnds[(same.Key.To, same.Key.From)].Count());
        var areArcs = graph.Directions == Directions.Directed || (graph.Directions == Directions.Unstated && isMirrored);
        var reverses = down.Select(edge =>
            byEnds[(EndsOf(edge).To, EndsOf(edge).From)].ElementAtOrDefault(byEnds[EndsOf(edge)].ToList().IndexOf(edge))
        );
        return [.. edges.Except(down).Except(areArcs ? reverses.OfType<Entry>() : [])];

        static (string? From, string? To) EndsOf(Entry edge) => (edge[Columns.From]?.Text, edge[Columns.To]?.Text);

        string? Label(Cell? id) =>
            id is not null && byId.TryGetValue(id.Text, out var index) ? draft.Routers[index].Name : id?.Text;
    }

    private int? Router(Cell id) =>
        byId.TryGetValue(id.Text, out var known) ? known
        : graph.EdgesIntroduceNodes ? byId[id.Text] = draft.Put(new Node(Cells.Name(id, problems)!))
        : Unknown(id, byId.Keys, problems);

    [GeneratedRegex("^(switch|bridge|hub|host|server|pc|cloud|lan)$", RegexOptions.IgnoreCase)]
    private static partial Regex NoRouter();
}
