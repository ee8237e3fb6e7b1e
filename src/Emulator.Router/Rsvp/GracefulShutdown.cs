using Emulator.Router.Runtime;
using Emulator.Wire.Rsvp;

namespace Emulator.Router.Rsvp;

/// <summary>RSVP's part in a drain (RFC 5817, 4.2): it asks the LSPs on a drained link to leave, and lets no new tunnel onto it.</summary>
internal sealed class GracefulShutdown : ILspExtension
{
    private readonly RouterContext router;
    private readonly LspTable lsps;
    private readonly Alarm announce;

    public GracefulShutdown(RouterContext router, LspTable lsps)
    {
        this.router = router;
        this.lsps = lsps;
        announce = router.Timers.Create(Announce);
    }

    /// <summary>Flooding gets a head start, so that head-ends know what to go round.</summary>
    public void DrainsChanged() => announce.Set(2 * router.Settings.Flooding.MinInterval);

    /// <summary>A tunnel that is already here may signal further LSPs, as a last resort.</summary>
    public (RsvpMessage Path, RsvpError? Problem) Prepare(RsvpMessage path, RsvpNeighbour? from)
    {
        foreach (var port in router.Ports)
        {
            if (
                port.IsDrained
                && from is not null
                && path.ExplicitRoute.SkipWhile(hop => router.Owns(hop.Address))
                    .Take(1)
                    .Any(hop => port.Config.Address.Contains(hop.Address))
                && !lsps.All.Any(lsp => lsp.Key.Session == path.Session)
            )
            {
                return (path, Maintenance(port));
            }
        }

        return (path, null);
    }

    private RsvpError Maintenance(Port port) =>
        port.Config.Drained
            ? new RsvpError(port.Address, 0, RsvpErrorCode.Notify, NotifyValue.LinkMaintenance)
            : new RsvpError(router.RouterId, 0, RsvpErrorCode.Notify, NotifyValue.NodeMaintenance);

    private void Announce()
    {
        foreach (var lsp in lsps.All.ToList())
        {
            if (lsp is { Upstream: not null, Downstream.Port: { IsDrained: true } port })
            {
                lsps.Report(lsp, Maintenance(port));
            }
        }
    }
}
