namespace Emulator.Protection.Recovery.Segments;

/// <summary>What each edge would cost a backup, as the failures that activate it accumulate: equations (29) and (34).</summary>
internal sealed class BackupPrices
{
    private readonly EdgeGraph graph;
    private readonly long bandwidth;
    private readonly bool shared;
    private readonly long[] room;
    private readonly long[] worst;
    private readonly long[] costs;
    private readonly Dictionary<Risk, long[]> columns = [];
    private readonly HashSet<Risk> activating = [];

    /// <param name="working">Its bandwidth is not booked in the graph yet, and leaves that much less room.</param>
    public BackupPrices(EdgeGraph graph, SegmentRequest request, bool shared, Edge[] working)
    {
        this.graph = graph;
        this.shared = shared;
        bandwidth = request.BackupBandwidth;
        room = Array.ConvertAll(graph.Edges, edge =>
            (edge.Use & EdgeUse.Backup) == 0 || request.Avoids(edge)
                ? -1
                : edge.Residual - (Array.IndexOf(working, edge) >= 0 ? request.Bandwidth : 0)
        );
        worst = new long[room.Length];
        costs = new long[room.Length];
    }

    public Risk[] Activating => [.. activating.Order()];

    public void Clear()
    {
        activating.Clear();
        Array.Clear(worst);
    }

    public void Activate(Risk risk)
    {
        if (!activating.Add(risk) || !shared)
        {
            return;
        }

        if (!columns.TryGetValue(risk, out var column))
        {
            columns[risk] = column = Array.ConvertAll(graph.Edges, edge => edge.Spare[risk]);
        }

        for (var edge = 0; edge < worst.Length; edge++)
        {
            worst[edge] = Math.Max(worst[edge], column[edge]);
        }
    }

    /// <summary>
    /// β by edge, for a backup that must survive the given failures. An edge that one of them cuts is forbidden even where it
    /// would cost nothing, which (29) leaves unsaid. The span lasts until the next call.
    /// </summary>
    public Span<long> Surviving(IEnumerable<Risk> failures, bool mayComeBack)
    {
        for (var i = 0; i < costs.Length; i++)
        {
            var edge = graph.Edges[i];
            var added = shared ? Math.Max(0, worst[i] + bandwidth - edge.Spare.Shared) : bandwidth;
            costs[i] = added <= room[i] && (mayComeBack || !graph.ComesBack[i]) ? added * edge.Length : EdgeGraph.Forbidden;
        }

        foreach (var edge in failures.SelectMany(graph.CutBy))
        {
            costs[edge] = EdgeGraph.Forbidden;
        }

        return costs;
    }
}
