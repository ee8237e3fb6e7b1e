using Emulator.Model;
using Emulator.Protection.Paths;

namespace Emulator.Protection.Schemes;

/// <summary>Successive survivable routing (Liu, section V): each backup takes the path that adds least spare, again and again.</summary>
internal sealed class Ssr(int orders) : IOnlineScheme
{
    public static SchemeOption Orders { get; } = SchemeOption.Whole("orders", 64, 1, 100_000, "Random orders of the tunnels that a plan tries");

    public static SchemeEntry Entry { get; } = new(
        "ssr", "Successive survivable routing: backups move until none can save spare capacity", "Liu, Tipper and Siripongwutikorn, V",
        options => new Ssr(options.Whole(Orders)), Orders);

    public string Name => Entry.Name;

    public Reservation Reservation => Reservation.Shared;

    public bool Reoptimises => true;

    public Plan Plan(PlanRequest request) => SuccessivePlanner.BestOfOrders(this, request, orders);

    /// <summary>Steps 3 and 4.</summary>
    public Route? Backup(NetworkState state, BackupRequest request) =>
        state.Search.Cheapest(request.Tunnel.From, request.Tunnel.To, state.AddedSpare(request));

    /// <summary>Step 5: the new path replaces the old only when it is cheaper under the same metrics.</summary>
    public Route? Improve(NetworkState state, BackupRequest request, Route current, long minimumGain)
    {
        var added = state.AddedSpare(request);
        var cost = Cost(current, added);
        return cost >= minimumGain
            && state.Search.Cheapest(request.Tunnel.From, request.Tunnel.To, added) is { } cheapest
            && cost - Cost(cheapest, added) >= minimumGain ? cheapest : null;
    }

    private static long Cost(Route route, ReadOnlySpan<long> added)
    {
        long cost = 0;
        foreach (var arc in route.Arcs)
        {
            if (added[arc] == PathSearch.Forbidden)
            {
                return PathSearch.Forbidden;
            }

            cost += added[arc];
        }

        return cost;
    }
}
