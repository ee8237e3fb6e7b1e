using Emulator.Model;
using Emulator.Protection;

namespace Emulator.Experiments.Studies;

/// <summary>
/// Lo and Chuang's NS: of the traffic that link failures hit, the share that its backups restore within the reserved spare
/// capacity. Where backups compete for it, the earlier tunnel wins.
/// </summary>
internal static class Survivability
{
    /// <summary>NS1, over every link. Null when no failure hits any traffic.</summary>
    public static double? OfSingleFailures(Plan plan) => Over(plan, Links(plan).Select(link => new[] { link }));

    /// <summary>NS2, over every pair of links.</summary>
    public static double? OfDoubleFailures(Plan plan) =>
        Over(plan, Links(plan).SelectMany(first => Enumerable.Range(0, first).Select(second => new[] { first, second })));

    private static IEnumerable<int> Links(Plan plan) => Enumerable.Range(0, plan.Network.Links.Count);

    private static double? Over(Plan plan, IEnumerable<int[]> failures)
    {
        var crossing = plan
            .Placements.Index()
            .SelectMany(entry => (entry.Item.Working?.Arcs ?? []).Select(arc => (Link: Arc.Link(arc), Tunnel: entry.Index)))
            .ToLookup(use => use.Link, use => use.Tunnel);
        var used = new long[plan.Network.ArcCount];
        var affected = 0.0;
        var restored = 0.0;
        foreach (var links in failures)
        {
            Array.Clear(used);
            foreach (var placement in links.SelectMany(link => crossing[link]).Distinct().Order().Select(i => plan.Placements[i]))
            {
                affected += placement.Tunnel.Bandwidth;
                restored += Restore(plan, placement, links, used) ? placement.Tunnel.BackupBandwidth : 0;
            }
        }

        return affected > 0 ? restored / affected : null;
    }

    private static bool Restore(Plan plan, Placement placement, int[] links, long[] used)
    {
        if (
            (placement.Backup is { } backup ? backup.Arcs.AsSpan() : SegmentArcs(placement, links)) is not { IsEmpty: false } arcs
        )
        {
            return false;
        }

        foreach (var arc in arcs)
        {
            if (links.Contains(Arc.Link(arc)) || used[arc] + placement.Tunnel.BackupBandwidth > plan.Spare[arc])
            {
                return false;
            }
        }

        foreach (var arc in arcs)
        {
            used[arc] += placement.Tunnel.BackupBandwidth;
        }

        return true;
    }

    /// <summary>
    /// The backup arcs that carry a tunnel past the failed links, one segment after another; none where it is lost.
    /// </summary>
    private static int[] SegmentArcs(Placement placement, int[] links)
    {
        List<BackupSegment> taken = [];
        foreach (var (at, arc) in placement.Working!.Arcs.Index())
        {
            var rejoined = taken.Count == 0 ? 0 : taken[^1].Tail;
            if (at >= rejoined && links.Contains(Arc.Link(arc)))
            {
                if (placement.Segments.FirstOrDefault(s => s.Head >= rejoined && s.Head <= at && at < s.Until) is not { } segment)
                {
                    return [];
                }

                taken.Add(segment);
            }
        }

        return [.. taken.SelectMany(segment => segment.Backup.Arcs).Distinct()];
    }
}
