using Emulator.Experiments.Studies;
using Emulator.Model;
using Emulator.Protection;
using Emulator.Protection.Paths;
using Emulator.Protection.Recovery.Segments;
using Emulator.Protection.Recovery.Segments.Domains;

namespace Emulator.Experiments.Recovery.Segments;

/// <summary>Requests that each get a working path and its segments as they arrive: Truong's dynamic traffic.</summary>
internal sealed class SegmentStudy(SegmentScheme scheme, FailureSet failures) : StudiedNetwork
{
    private readonly ISegmentPlanner planner = scheme.Begin(failures);
    private readonly LinkedList<Placement> carried = [];

    public static IEnumerable<Measure> Measures =>
        [
            Measure.Share("overhead", "Backup overhead: all capacity over that of shortest paths", o =>
                DomainMeasures.Overhead(o.Plan)
            ),
            Measure.Share("sharing", "Routed requests whose backups shared capacity", o =>
                o.Network is SegmentStudy ? Measure.Ratio(o.Tally.Sharing, o.Tally.Offered - o.Tally.Blocked) : null
            ),
            Measure.Share("within-limits", "Requests whose segments keep to the limits", o =>
                DomainMeasures.WithinLimits(o.Plan)
            ),
            new("srvegs", "SRVEGs", o => DomainMeasures.Groups(Mapped(o), counts => counts.All)),
            new("maximal-srvegs", "Maximal SRVEGs", o => DomainMeasures.Groups(Mapped(o), counts => counts.Maximal)),
            new("non-border-srvegs", "Maximal SRVEGs of no border router", o =>
                DomainMeasures.Groups(Mapped(o), counts => counts.NonBorder)
            ),
            new("advertised-srvegs", "SRVEGs of inner routers that are flooded", o =>
                DomainMeasures.Groups(Mapped(o), counts => counts.Advertised)
            ),
            new("flooded-edges", "Edges flooded to every router", o => DomainMeasures.Flooded(Mapped(o), _ => 1)),
            new("flooded-cells", "Cells of G flooded to every router", o =>
                DomainMeasures.Flooded(Mapped(o), edge => edge.Spare.Count)
            ),
            Measure.Share("mapping-gap", "The greedy mapping's objective over the exact one's", o =>
                DomainMeasures.MappingGap(o.Plan, Mapped(o), o.Stop)
            ),
        ];

    private long Spare => Enumerable.Range(0, failures.Network.ArcCount).Sum(planner.Spare);

    public override Action? Offer(Tunnel tunnel, CancellationToken stop)
    {
        var before = Spare;
        var placement = planner.Add(tunnel);
        LastShared = Spare - before < placement.Segments.Sum(segment => segment.Backup.Hops) * tunnel.BackupBandwidth;
        if (placement.Working is not { } working || (tunnel.Protected && failures.Cutting(working).Any(IsExposedTo)))
        {
            planner.Remove(placement);
            return null;
        }

        var node = carried.AddLast(placement);
        return () =>
        {
            carried.Remove(node);
            planner.Remove(placement);
        };

        bool IsExposedTo(int k) =>
            BackupSegment.Recovering(working, placement.Segments, failures[k]) is null
            && failures.Network.Joins(tunnel, failures[k].Links);
    }

    public override Plan Snapshot()
    {
        var arcs = Enumerable.Range(0, failures.Network.ArcCount);
        return new Plan(scheme, failures, [.. carried], [.. arcs.Select(planner.Working)], [.. arcs.Select(planner.Spare)]);
    }

    /// <summary>Null except under <c>map-and-route</c> and <c>segments</c>.</summary>
    private static MappedNetwork? Mapped(Observation observed) =>
        ((observed.Network as SegmentStudy)?.planner as MapAndRoutePlanner)?.Mapped;
}
