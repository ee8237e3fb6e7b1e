using Emulator.Model;
using Emulator.Protection.Recovery.EndToEnd.Backups;

namespace Emulator.Protection.Recovery.EndToEnd.Schemes;

/// <summary>Liu's NS: the backup with the fewest hops, and capacity of its own on every arc.</summary>
internal sealed class NoSharing : IOnlineScheme
{
    public static SchemeEntry Entry { get; } =
        new(
            "no-sharing",
            "Shortest backups, each with capacity of its own",
            "Liu, Tipper and Siripongwutikorn, VI",
            _ => new NoSharing()
        );

    public string Name => Entry.Name;

    public Reservation Reservation => Reservation.Dedicated;

    public Plan Plan(PlanRequest request) => SuccessivePlanner.InOrder(this, request);

    public Route? Backup(NetworkState state, BackupRequest request) =>
        state.Search.Cheapest(request.Tunnel, state.AddedSpare(request));
}
