using Emulator.Model;
using Emulator.Protection.Paths;

namespace Emulator.Protection.Recovery.LocalRepair;

/// <summary>What one point of local repair knows of an LSP when it chooses a backup (RFC 4090, 6.2).</summary>
/// <param name="Ahead">The LSP from this router on, as far as it is known.</param>
/// <param name="Tail">The router whose failure nothing can repair.</param>
internal sealed record RepairRequest(RepairMethod Method, Route Ahead, int Tail, long Bandwidth)
{
    /// <summary>The arcs by which the LSP came here.</summary>
    public IReadOnlyList<int> Behind { get; init; } = [];

    /// <summary>Arcs that have just refused a backup.</summary>
    public IReadOnlyList<int> Refused { get; init; } = [];

    public bool WantsNodeProtection { get; init; } = true;

    public int MostHops { get; init; } = int.MaxValue;
}

/// <param name="Backup">From the point of local repair to the merge point.</param>
/// <param name="Skipped">How many links of the LSP lie between those two.</param>
/// <param name="Failures">Those that it survives, and that activate it. The link's own is the first.</param>
/// <param name="IsComplete">Whether that is every failure which takes the next link down.</param>
internal sealed record RepairRoute(Route Backup, int Skipped, int[] Failures, bool IsComplete)
{
    /// <summary>The metric from the point of local repair to the end of an LSP that is being repaired.</summary>
    public long Metric(Network network, Route ahead) =>
        Backup.Metric(network) + ahead.Arcs.Skip(Skipped).Sum(arc => network.TeMetricOf(arc));
}

/// <summary>The shortest backup that has room, for the planner and the routers alike.</summary>
internal static class RepairRouting
{
    /// <summary>A unit of metric outweighs this many links, so that of equal detours the one that merges first wins.</summary>
    private const long MetricScale = 256;

    /// <summary>Goes round the next link, and round as many of the next router and the link's SRLGs as one path can.</summary>
    public static RepairRoute? Find(NetworkState state, RepairRequest request)
    {
        var (first, set) = (request.Ahead.Arcs[0], state.Failures);
        var next = state.Network.To(first);

        // With a second arc the next router is no end of the route, and so counts among the failures that cut it.
        int[] wanted =
        [
            .. set.Cutting(new Route([.. request.Ahead.Arcs.Take(2)]))
                .Where(k =>
                    set[k].Links.Contains(Arc.Link(first))
                    && (set[k].Router < 0 || (request.WantsNodeProtection && next != request.Tail))
                ),
        ];
        if (Around(state, request, wanted) is { } complete)
        {
            return complete with { IsComplete = true };
        }

        var best = wanted.Length > 1 ? Around(state, request, wanted[..1]) : null;
        foreach (var failure in best is null ? [] : wanted[1..])
        {
            best = Around(state, request, [.. best!.Failures, failure]) ?? best;
        }

        return best;
    }

    /// <summary>How many failures a backup would survive if every arc had room for it.</summary>
    public static int MostCovered(NetworkState state, RepairRequest request) =>
        Find(state, request with { Bandwidth = 0, Refused = [] })?.Failures.Length ?? 0;

    private static RepairRoute? Around(NetworkState state, RepairRequest request, int[] failures)
    {
        int[] tabu = [.. failures.SelectMany(k => state.Failures[k].Links)];
        var clear = 1 + request.Ahead.Arcs.Index().Last(entry => tabu.Contains(Arc.Link(entry.Item))).Index;
        var shortest = Search(arc => state.Network.TeMetricOf(arc));
        return shortest?.Backup.Hops > request.MostHops
            ? Search(_ => 1) is { } fewest && fewest.Backup.Hops <= request.MostHops
                ? fewest
                : null
            : shortest;

        RepairRoute? Search(Func<int, long> metric)
        {
            var (network, ahead) = (state.Network, request.Ahead.Arcs);
            var from = network.From(ahead[0]);
            var to = network.To(request.Method == RepairMethod.Bypass ? ahead[clear - 1] : ahead[^1]);
            var costs = state.AddedSpare(
                new BackupRequest(new Tunnel("", from, to, request.Bandwidth), request.Ahead, failures, tabu, Trapped: 0)
            );
            for (var arc = 0; arc < costs.Length; arc++)
            {
                costs[arc] = costs[arc] == PathSearch.Forbidden ? costs[arc] : (metric(arc) * MetricScale) + 1;
            }

            Forbid(costs, request.Refused);
            if (request.Method == RepairMethod.Detour)
            {
                // A detour must not repeat the way here. Once it meets its LSP past the failure, it follows it at no new cost.
                Forbid(costs, request.Behind);
                foreach (var arc in ahead[clear..])
                {
                    Forbid(costs, network.Leaving(network.From(arc)).ToArray());
                    costs[arc] = metric(arc) * MetricScale;
                }
            }

            if (state.Search.Cheapest(from, to, costs) is not { } route)
            {
                return null;
            }

            var common = request.Method == RepairMethod.Detour ? route.Arcs.Count(ahead[clear..].Contains) : 0;
            return new RepairRoute(
                new Route(route.Arcs[..^common]),
                request.Method == RepairMethod.Bypass ? clear : ahead.Length - common,
                failures,
                IsComplete: false
            );
        }
    }

    private static void Forbid(Span<long> costs, IEnumerable<int> arcs)
    {
        foreach (var arc in arcs)
        {
            costs[arc] = PathSearch.Forbidden;
        }
    }
}
