using Emulator.Model;
using Emulator.Protection;
using Emulator.Protection.Paths;
using Emulator.Protection.Segments;

namespace Emulator.Experiments.Domains;

/// <summary>Requests that arrive and stay, on unlimited links (Truong, 6.3.2).</summary>
/// <param name="Overhead">Working and spare capacity over that of shortest paths with no protection, less one.</param>
/// <param name="Refused">The share of requests left out, because a failure that the topology allows would have taken them
/// down.</param>
/// <param name="WithinLimits">The share of the others whose segments all keep to the limits.</param>
internal sealed record IncrementalResult(double Overhead, double Refused, double WithinLimits, ISegmentPlanner Planner);

/// <summary>Requests that come and go, on the lab's capacities (6.3.3 and 6.3.4).</summary>
/// <param name="Blocking">Refused over requested bandwidth.</param>
/// <param name="Sharing">The share of routed requests whose backups added less than they would need alone.</param>
internal sealed record DynamicResult(double Blocking, double Sharing);

/// <summary>
/// Truong's measures of routing. A request counts as routed only if it survives every failure that the topology allows.
/// </summary>
internal static class RoutingStudy
{
    public static IncrementalResult Incremental(SegmentScheme scheme, FailureSet limited, IReadOnlyList<Tunnel> requests,
        CancellationToken stop)
    {
        var network = new Network(limited.Network.Routers,
            [.. limited.Network.Links.Select(link => link with { Capacity = null })]);
        var failures = new FailureSet(network, limited.Against);
        var (planner, search) = (scheme.Begin(failures), new PathSearch(network));
        long[] hops = [.. Enumerable.Repeat(1L, network.ArcCount)];
        List<Placement> routed = [.. requests.Select(tunnel => Admit(planner, failures, tunnel, stop)).OfType<Placement>()];
        var least = routed.Sum(each => each.Tunnel.Bandwidth * search.Cheapest(each.Tunnel.From, each.Tunnel.To, hops)!.Hops);
        var used = Enumerable.Range(0, network.ArcCount).Sum(arc => planner.Working(arc) + planner.Spare(arc));
        var within = routed.Count(each => each.Segments.All(segment =>
            segment.Tail - segment.Head <= scheme.Rules.LongestWorking && segment.Backup.Hops <= scheme.Rules.LongestBackup));
        return new IncrementalResult(Share(used - least, least), Share(requests.Count - routed.Count, requests.Count),
            Share(within, routed.Count), planner);
    }

    /// <summary>
    /// Poisson arrivals at rate 1, each a random one of the requests. Those of the first two holding times only warm up.
    /// </summary>
    /// <param name="load">Its Holding is the mean of the exponential holding time, and so the offered load in erlangs.</param>
    public static DynamicResult Dynamic(
        SegmentScheme scheme, FailureSet failures, IReadOnlyList<Tunnel> requests, (int Arrivals, double Holding, int Seed) load,
            CancellationToken stop)
    {
        var (planner, random) = (scheme.Begin(failures), new Random(load.Seed));
        PriorityQueue<Placement, double> active = new();
        var (now, asked, refused, routed, sharing) = (0.0, 0L, 0L, 0, 0);
        for (var arrival = -(int)(2 * load.Holding); arrival < load.Arrivals; arrival++)
        {
            now += Exponential(1);
            var (tunnel, leaves) = (requests[random.Next(requests.Count)], now + Exponential(load.Holding));
            while (active.TryPeek(out _, out var next) && next <= now)
            {
                planner.Remove(active.Dequeue());
            }

            var before = Spare();
            var placement = Admit(planner, failures, tunnel, stop);
            if (placement is not null)
            {
                active.Enqueue(placement, leaves);
            }

            if (arrival >= 0)
            {
                asked += tunnel.Bandwidth;
                refused += placement is null ? tunnel.Bandwidth : 0;
                routed += placement is null ? 0 : 1;
                sharing += Spare() - before < placement?.Segments.Sum(segment => segment.Backup.Hops) * tunnel.Bandwidth ? 1 : 0;
            }
        }

        return new DynamicResult(Share(refused, asked), Share(sharing, routed));

        double Exponential(double mean) => -mean * Math.Log(1 - random.NextDouble());

        long Spare() => Enumerable.Range(0, failures.Network.ArcCount).Sum(planner.Spare);
    }

    private static double Share(long part, long whole) => whole == 0 ? 0 : (double)part / whole;

    private static Placement? Admit(ISegmentPlanner planner, FailureSet failures, Tunnel tunnel, CancellationToken stop)
    {
        stop.ThrowIfCancellationRequested();
        var placement = planner.Add(tunnel);
        if (placement.Working is { } working && (!tunnel.Protected || failures.Cutting(working).Select(k => failures[k])
            .All(failure =>
            BackupSegment.Recovering(working, placement.Segments, failure) is not null
            || !failures.Network.Joins(tunnel.From, tunnel.To, failure.Links))))
        {
            return placement;
        }

        planner.Remove(placement);
        return null;
    }
}
