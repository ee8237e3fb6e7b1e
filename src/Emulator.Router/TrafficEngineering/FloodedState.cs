using System.Runtime.InteropServices;
using Emulator.Model;
using Emulator.Protection;
using Emulator.Wire;
using Emulator.Wire.Ospf;

namespace Emulator.Router.TrafficEngineering;

/// <summary>
/// A <see cref="NetworkState"/> filled from LSAs. From one use to the next few rows change, and a large network's G is too big
/// to build each time: so it undoes what its last user did, reads only the LSAs that differ, and writes only the cells that do.
/// </summary>
internal sealed class FloodedState(TeGraph graph)
{
    private const long Unknown = -1;

    private readonly Dictionary<LsaKey, (Lsa Lsa, long Load)> loaded = [];

    // By arc: what its row is the sum of.
    private readonly List<Part>[] parts = [.. Enumerable.Range(0, graph.Network.ArcCount).Select(_ => new List<Part>())];
    private readonly HashSet<int> changed = [];
    private readonly long[] working = [.. Enumerable.Repeat(Unknown, graph.Network.ArcCount)];
    private readonly long[] dedicated = new long[graph.Network.ArcCount];
    private readonly long[] row = new long[graph.Failures.Count];
    private long loads;

    public TeGraph Graph => graph;

    public NetworkState State { get; } = new(graph.Failures, Reservation.Shared);

    /// <summary>Makes G and the totals those of these LSAs. An arc without a G row gets a working total of -1.</summary>
    public void Load(IEnumerable<(LsaKey Key, Lsa Lsa)> lsas)
    {
        State.G.Rollback();
        var load = ++loads;
        var count = 0;
        foreach (var (key, lsa) in lsas)
        {
            ref var entry = ref CollectionsMarshal.GetValueRefOrAddDefault(loaded, key, out var isKnown);
            if (entry.Lsa != lsa)
            {
                if (isKnown)
                {
                    RemoveParts(entry.Lsa);
                }

                AddParts(lsa);
            }

            entry.Lsa = lsa;
            entry.Load = load;
            count = count + 1;
        }

        foreach (var (key, gone) in count == loaded.Count ? [] : loaded.Where(entry => entry.Value.Load != load).ToList())
        {
            RemoveParts(gone.Lsa);
            loaded.Remove(key);
        }

        foreach (var arc in changed)
        {
            Rewrite(arc);
        }

        changed.Clear();
        working.CopyTo(State.Working, 0);
        dedicated.CopyTo(State.Dedicated, 0);
        State.G.Checkpoint();
    }

    private void AddParts(Lsa lsa)
    {
        foreach (var (arc, body) in PartsOf(lsa))
        {
            Changing(arc).Add(new Part(lsa, body));
        }
    }

    private void RemoveParts(Lsa lsa)
    {
        foreach (var (arc, _) in PartsOf(lsa))
        {
            Changing(arc).RemoveAll(part => part.Source == lsa);
        }
    }

    private List<Part> Changing(int arc)
    {
        changed.Add(arc);
        return parts[arc];
    }

    /// <summary>Only an arc's owner speaks for it; but the parts of G of all head-ends add up, equation (16).</summary>
    private IEnumerable<(int Arc, object Body)> PartsOf(Lsa lsa)
    {
        switch (lsa.Header.Key.OpaqueType)
        {
            case OpaqueType.GRow when lsa.Read(GRowLsa.Decode) is { } row && OwnedArc(lsa, row.Arc) is { } arc:
                yield return (arc, row);
                break;
            case OpaqueType.Fmt when lsa.Read(FmtLsa.Decode) is { } fmt && OwnedArc(lsa, fmt.Arc) is { } arc:
                yield return (arc, fmt);
                break;
            case PartialMatrixLsa.Opaque when lsa.Read(PartialMatrixLsa.Decode) is { } matrix:
                foreach (var row in matrix.Rows)
                {
                    if (graph.ArcFrom(row.Hop) is { } back)
                    {
                        yield return (Arc.Reverse(back), row);
                    }
                }

                break;
        }
    }

    private int? OwnedArc(Lsa lsa, Ipv4 address) =>
        graph.ArcFrom(address) is { } arc && graph.Source(arc).Router == lsa.Header.Key.Router ? arc : null;

    private void Rewrite(int arc)
    {
        Sum(parts[arc]);
        State.G.ReplaceRow(arc, row);

        // Parts of two floods may disagree for a moment. The choice must not depend on the order in which they were loaded.
        var bodies = parts[arc].Select(part => part.Body);
        (working[arc], dedicated[arc]) = parts[arc] is [{ Body: GRowLsa }, ..]
            ? bodies.OfType<GRowLsa>().Max(row => (row.Working, row.Dedicated))
            : (
                Unknown,
                bodies
                    .OfType<FmtLsa>()
                    .SelectMany(fmt => fmt.Entries)
                    .Where(entry => entry.Failures.Length == 0)
                    .Sum(entry => entry.Bandwidth)
            );
    }

    private void Sum(List<Part> some)
    {
        Array.Clear(row);
        foreach (var (_, body) in some)
        {
            foreach (var cell in (body as GRowLsa)?.Cells ?? (body as PartialRow)?.Cells ?? [])
            {
                Add(cell.Failure, cell.Bandwidth);
            }

            foreach (var entry in (body as FmtLsa)?.Entries ?? [])
            {
                foreach (var failure in entry.Failures)
                {
                    Add(failure, entry.Bandwidth);
                }
            }
        }

        void Add(FailureId failure, long bandwidth)
        {
            if (graph.Column(failure) is { } column)
            {
                row[column] += bandwidth;
            }
        }
    }

    /// <param name="Body">A <see cref="GRowLsa"/>, an <see cref="FmtLsa"/> or a <see cref="PartialRow"/>.</param>
    private readonly record struct Part(Lsa Source, object Body);
}
