using Emulator.Model;
using Emulator.Protection.Paths;

namespace Emulator.Protection;

/// <summary>Constrained shortest working paths that keep out of traps (Liu, II-A).</summary>
internal static class WorkingPaths
{
    // Avoiding a trap of SRLGs is NP-hard, so the search is bounded.
    private const int MostAlternatives = 32;

    /// <summary>The user's path or the shortest one, over arcs that have room; null when the tunnel is blocked.</summary>
    public static Route? Shortest(NetworkState state, Tunnel tunnel)
    {
        if (tunnel.Path is { } chosen)
        {
            return chosen.Arcs.All(arc => state.Residual(arc) >= tunnel.Bandwidth) ? chosen : null;
        }

        return state.Search.Cheapest(tunnel.From, tunnel.To, Metrics(state, tunnel));
    }

    /// <summary>As <see cref="Shortest"/>, but gives up length for a path that can be protected better.</summary>
    public static Route? Protectable(NetworkState state, Tunnel tunnel)
    {
        var best = Shortest(state, tunnel);
        if (best is null || tunnel.Path is not null || !tunnel.Protected)
        {
            return best;
        }

        var least = Exposure(state, tunnel, best);
        foreach (var other in least == 0 ? [] : Alternatives(state, tunnel, best).Take(MostAlternatives))
        {
            // The disjoint pair is sure to escape, but a shorter path may do so too.
            var isShorter = other.Metric(state.Network) < best.Metric(state.Network);
            if (least == 0 && !isShorter)
            {
                break;
            }

            if (Exposure(state, tunnel, other) is var exposure && (exposure < least || (exposure == least && isShorter)))
            {
                (best, least) = (other, exposure);
            }
        }

        return best;
    }

    /// <summary>How many failures would take the tunnel down on this working path, although a way round them exists.</summary>
    public static int Exposure(NetworkState state, Tunnel tunnel, Route working)
    {
        var request = BackupRequest.For(state.Failures, tunnel, working);
        var fits =
            request.Failures.Length == 0 || state.Search.Cheapest(tunnel.From, tunnel.To, state.AddedSpare(request)) is not null;
        return fits ? request.Trapped : int.MaxValue;
    }

    private static long[] Metrics(NetworkState state, Tunnel tunnel)
    {
        var metrics = new long[state.Network.ArcCount];
        for (var arc = 0; arc < metrics.Length; arc++)
        {
            metrics[arc] = state.Residual(arc) >= tunnel.Bandwidth ? state.Network.TeMetricOf(arc) : PathSearch.Forbidden;
        }

        return metrics;
    }

    /// <summary>The disjoint pair's shorter path, then ever longer paths that each give up one more arc.</summary>
    private static IEnumerable<Route> Alternatives(NetworkState state, Tunnel tunnel, Route shortest)
    {
        var metrics = Metrics(state, tunnel);
        yield return DisjointPair.Shorter(state.Network, tunnel.From, tunnel.To, metrics, state.Failures.CoversRouters)!;

        HashSet<Route> seen = [shortest];
        PriorityQueue<(Route Route, long[] Metrics), long> candidates = new([((shortest, metrics), 0)]);
        while (candidates.TryDequeue(out var candidate, out _))
        {
            yield return candidate.Route;
            foreach (var arc in candidate.Route.Arcs)
            {
                long[] without = [.. candidate.Metrics];
                without[arc] = PathSearch.Forbidden;
                if (state.Search.Cheapest(tunnel.From, tunnel.To, without) is { } route && seen.Add(route))
                {
                    candidates.Enqueue((route, without), route.Metric(state.Network));
                }
            }
        }
    }
}
