using Emulator.Model;
using Emulator.Protection;
using Emulator.Wire;
using Emulator.Wire.Ospf;

namespace Emulator.Router.TrafficEngineering;

/// <summary>
/// A <see cref="NetworkState"/> filled from LSAs. From one use to the next few rows change, and a large network's G is too big
/// to build each time: so it undoes what its last user did, and rewrites only the rows whose LSAs differ.
/// </summary>
internal sealed class FloodedState(TeGraph graph, Reservation reservation)
{
    private readonly List<object>[] loaded = Lists(graph);
    private readonly List<object>[] offered = Lists(graph);
    private readonly List<int> columns = [];

    public TeGraph Graph => graph;

    public NetworkState State { get; } = new(graph.Failures, reservation);

    /// <summary>Names a <see cref="GRowLsa"/> or <see cref="FmtLsa"/> for the next <see cref="Load"/>.</summary>
    public void Offer(int arc, object part) => offered[arc].Add(part);

    /// <summary>The same for a head-end's part of G. The parts of all head-ends add up, equation (16).</summary>
    public void Offer(PartialMatrixLsa? matrix)
    {
        foreach (var row in matrix?.Rows ?? [])
        {
            if (graph.ArcFrom(row.Hop) is { } back)
            {
                Offer(Arc.Reverse(back), row);
            }
        }
    }

    /// <summary>Makes G and the totals those of the LSAs on offer. An arc without a G row gets a working total of -1.</summary>
    public void Load()
    {
        State.G.Rollback();
        for (var arc = 0; arc < loaded.Length; arc++)
        {
            if (offered[arc].Exists(part => part is GRowLsa))
            {
                offered[arc].RemoveAll(part => part is FmtLsa);
            }

            if (!IsLoaded(arc))
            {
                Rewrite(arc);
            }

            offered[arc].Clear();
            (State.Working[arc], State.Dedicated[arc]) = loaded[arc] is [.., GRowLsa row]
                ? (row.Working, row.Dedicated)
                : (-1, loaded[arc].Count == 0
                ? 0
                : Entries(arc).Where(entry => entry.Failures.Length == 0).Sum(entry => entry.Bandwidth));
        }

        State.G.Checkpoint();
    }

    private static List<object>[] Lists(TeGraph graph) =>
        [.. Enumerable.Range(0, graph.Network.ArcCount).Select(_ => new List<object>())];

    private bool IsLoaded(int arc)
    {
        var isSame = loaded[arc].Count == offered[arc].Count;
        for (var i = 0; isSame && i < loaded[arc].Count; i++)
        {
            isSame = ReferenceEquals(loaded[arc][i], offered[arc][i]);
        }

        return isSame;
    }

    private IEnumerable<FmtEntry> Entries(int arc) => loaded[arc].OfType<FmtLsa>().SelectMany(fmt => fmt.Entries);

    private void Rewrite(int arc)
    {
        columns.Clear();
        ForEachCell(arc, (column, _) => columns.Add(column));
        State.G.ClearRow(arc, columns);
        (loaded[arc], offered[arc]) = (offered[arc], loaded[arc]);
        ForEachCell(arc, (column, bandwidth) => State.G.Add(arc, column, bandwidth));
    }

    private void ForEachCell(int arc, Action<int, long> visit)
    {
        foreach (var row in loaded[arc].OfType<GRowLsa>())
        {
            Array.ForEach(row.Cells, cell => Visit(cell.Failure, cell.Bandwidth));
        }

        foreach (var row in loaded[arc].OfType<PartialRow>())
        {
            Array.ForEach(row.Cells, cell => Visit(cell.Failure, cell.Bandwidth));
        }

        foreach (var entry in Entries(arc))
        {
            Array.ForEach(entry.Failures, failure => Visit(failure, entry.Bandwidth));
        }

        void Visit(FailureId failure, long bandwidth)
        {
            if (graph.Column(failure) is { } column)
            {
                visit(column, bandwidth);
            }
        }
    }
}
