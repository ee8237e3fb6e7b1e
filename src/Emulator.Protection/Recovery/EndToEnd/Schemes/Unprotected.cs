using Emulator.Model;
using Emulator.Protection.Recovery.EndToEnd.Backups;

namespace Emulator.Protection.Recovery.EndToEnd.Schemes;

/// <summary>No backups: after a failure the head-end signals the tunnel afresh.</summary>
internal sealed class Unprotected : IOnlineScheme
{
    public static SchemeEntry Entry { get; } =
        new("none", "No backups: a failed tunnel is signalled afresh", "RFC 3209", _ => new Unprotected());

    public string Name => Entry.Name;

    public Reservation Reservation => Reservation.None;

    public Plan Plan(PlanRequest request) => SuccessivePlanner.InOrder(this, request);

    public Route? Working(NetworkState state, Tunnel tunnel) => WorkingPaths.Shortest(state, tunnel);

    public Route? Backup(NetworkState state, BackupRequest request) => null;
}
