using Emulator.Router.Tunnels;

namespace Emulator.Router.Inspection;

/// <summary>A tunnel's state as its head-end knows it, whatever the scheme.</summary>
internal static class TunnelStates
{
    public static bool IsUp(this TunnelSnapshot tunnel) =>
        tunnel.Working is not null || tunnel.Exits.Count > 0 || tunnel.IsRouted;

    /// <summary>How many of a router's primary next hops have a repair, and how many have none. Empty unless it repairs by destination.</summary>
    public static (string State, double Count)[] RepairCounts(this RouterSnapshot router) =>
        router.Repairs is []
            ? []
            :
            [
                ("repaired", router.Repairs.Count(repair => repair.Path is not null)),
                ("unrepaired", router.Repairs.Count(repair => repair.Path is null)),
            ];

    /// <summary>
    /// Whether the head-end holds a backup: of the whole tunnel, another path of a multipath or, under segments and local
    /// repair, of its first stretch.
    /// </summary>
    public static bool HasBackup(this RouterSnapshot router, TunnelSnapshot tunnel) =>
        tunnel.Backup is not null
        || (
            tunnel.SegmentList is [var first, ..]
            && router.Repairs.Where(repair => repair.Destination == first.To).ToList() is [_, ..] repairs
            && repairs.TrueForAll(repair => repair.Path is not null)
        )
        || tunnel.Multipath?.Paths.Count(path => path.Up) > 1
        || router.Branches.Any(branch =>
            branch.Recovery is not null
            && branch.Working.Sender.Address == router.RouterId
            && branch.Working.Sender.LspId == tunnel.WorkingLspId
        );
}
