using Emulator.Model;
using Emulator.Protection.Paths;
using Emulator.Protection.Recovery.EndToEnd.Backups;

namespace Emulator.Protection.Recovery.EndToEnd.Schemes;

/// <summary>Resource aggregation for fault tolerance: backups share where they happen to meet, but do not seek to.</summary>
internal sealed class Raft : IOnlineScheme
{
    public static SchemeEntry Entry { get; } =
        new(
            "raft",
            "Backups with the fewest hops, sharing where they meet",
            "Dovrolis and Ramanathan, as in Liu et al., II-B",
            _ => new Raft()
        );

    public string Name => Entry.Name;

    public Reservation Reservation => Reservation.Shared;

    public Plan Plan(PlanRequest request) => SuccessivePlanner.InOrder(this, request);

    public Route? Backup(NetworkState state, BackupRequest request)
    {
        var costs = state.AddedSpare(request);
        foreach (ref var cost in costs)
        {
            cost = cost == PathSearch.Forbidden ? cost : 1;
        }

        return state.Search.Cheapest(request.Tunnel, costs);
    }
}
