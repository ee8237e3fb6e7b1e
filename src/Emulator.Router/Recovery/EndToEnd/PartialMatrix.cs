using Emulator.Router.Tunnels;
using Emulator.Wire;
using Emulator.Wire.Ospf;

namespace Emulator.Router.Recovery.EndToEnd;

/// <summary>
/// Liu's node-based way to synchronise G: a head-end sums its own backups' contributions, equations (15) and (19).
/// </summary>
internal static class PartialMatrix
{
    public static PartialMatrixLsa Of(Ipv4 headEnd, IEnumerable<StandbyTunnel> tunnels)
    {
        var contributions =
            from backup in tunnels.Select(tunnel => tunnel.Standby.Current).OfType<TunnelLsp>()
            where backup.Bandwidth > 0
            from hop in backup.Hops
            from failure in backup.Path.PrimaryPathRoute
            group new GCell(failure, backup.Bandwidth) by hop;
        return new PartialMatrixLsa(
            headEnd,
            [
                .. contributions
                    .OrderBy(row => row.Key)
                    .Select(row => new PartialRow(
                        row.Key,
                        [
                            .. row.GroupBy(cell => cell.Failure)
                                .OrderBy(same => same.Key)
                                .Select(same => new GCell(same.Key, same.Sum(cell => cell.Bandwidth))),
                        ]
                    )),
            ]
        );
    }
}
