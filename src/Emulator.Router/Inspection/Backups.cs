namespace Emulator.Router.Inspection;

internal static class Backups
{
    /// <summary>
    /// Whether the head-end holds a backup: of the whole tunnel or, under segments and local repair, of its first stretch.
    /// </summary>
    public static bool HasBackup(this RouterSnapshot router, TunnelSnapshot tunnel) => tunnel.Backup is not null
        || tunnel.Multipath?.Lanes.Count(lane => lane.Up) > 1
        || router.Branches.Any(branch => branch.Recovery is not null && branch.Working.Sender.Address == router.RouterId
            && branch.Working.Sender.LspId == tunnel.WorkingLspId);
}
