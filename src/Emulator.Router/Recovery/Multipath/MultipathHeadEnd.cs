using Emulator.Protection.Recovery.Multipath;
using Emulator.Router.Bfd;
using Emulator.Router.Configuration;
using Emulator.Router.Forwarding;
using Emulator.Router.HeadEnd;
using Emulator.Router.Rsvp;
using Emulator.Router.Runtime;
using Emulator.Router.TrafficEngineering;
using Emulator.Wire;
using Emulator.Wire.Rsvp;

namespace Emulator.Router.Recovery.Multipath;

/// <summary>
/// Runs the tunnels that begin here as multipaths, and passes the news of signalling, BFD and flooding to each.
/// </summary>
internal sealed class MultipathHeadEnd : ITunnelReviewer, ILspOwner
{
    /// <summary>Links appear in bursts, and a layout should see the whole burst.</summary>
    private static readonly TimeSpan TopologyHold = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan RoomHold = TimeSpan.FromMilliseconds(100);

    private readonly RouterContext router;
    private readonly Dictionary<ushort, MultipathTunnel> tunnels = [];
    private readonly HashSet<ushort> lspIds = [];
    private ushort lastLspId;

    public MultipathHeadEnd(
        RouterContext router,
        MultipathScheme scheme,
        RsvpEngine rsvp,
        TeDatabase database,
        LspMonitor monitor,
        RoutedTunnels routed
    )
    {
        (this.router, Scheme, Rsvp, Database, Routed) = (router, scheme, rsvp, database, routed);
        Layouts = new OwnLayouts(router, scheme, database);

        // Hops that have not yet heard of this router's restart still hold LSPs of its last boot.
        lastLspId = (ushort)router.Random.Next(1 << 14);
        var topologyChanged = router.Timers.Create(() => tunnels.Values.ToList().ForEach(tunnel => tunnel.TopologyChanged()));
        var roomChanged = router.Timers.Create(() =>
        {
            var blocked = tunnels.Values.Where(tunnel => tunnel.Lanes.Any(lane => lane.IsBlocked)).ToList();
            var residuals = blocked.Count > 0 ? database.Residuals() : [];
            blocked.ForEach(tunnel => tunnel.RoomChanged(residuals));
        });
        database.BookingsChanged += () => roomChanged.Within(RoomHold);
        database.TopologyChanged += () =>
        {
            topologyChanged.Within(TimeSpan.Zero);
            tunnels.Values.ToList().ForEach(tunnel => tunnel.Reconsider(TopologyHold));
        };
        monitor.Confirmed += key => With(key, (tunnel, lane) => tunnel.Confirmed(lane));
    }

    public MultipathScheme Scheme { get; }

    public RsvpEngine Rsvp { get; }

    public TeDatabase Database { get; }

    public OwnLayouts Layouts { get; }

    public RoutedTunnels Routed { get; }

    public bool FallsBack => Scheme.Options.Word(MultipathScheme.Fallback) != "wait";

    public MultipathTunnel? Find(ushort id) => tunnels.GetValueOrDefault(id);

    public string? Unsettled() =>
        tunnels.Values.FirstOrDefault(tunnel => tunnel.IsChanging) is { } changing
            ? $"is signalling or restoring paths of tunnel {changing.Name}"
            : Routed.Unsettled();

    public void Request(HeadTunnel tunnel, TimeSpan at) =>
        (tunnels[tunnel.Config.Id] = Find(tunnel.Config.Id) ?? new MultipathTunnel(router, this, tunnel)).Reconsider(
            at - router.Now
        );

    public void Forget(HeadTunnel tunnel)
    {
        tunnels.Remove(tunnel.Config.Id, out var removed);
        removed?.Close();
    }

    public void Established(LspKey lsp, LabelHop hop) => With(lsp, (tunnel, lane) => tunnel.Established(lane, hop));

    public void Lost(LspKey lsp, RsvpError? error, Notice notice) =>
        With(lsp, (tunnel, lane) => tunnel.Lost(lane, TunnelSet.CauseOf(error, notice), notice, error?.Node));

    /// <summary>LSP ids are unique in the whole head-end, as long as there are enough of them.</summary>
    public LspKey NewLspKey(TunnelConfig config)
    {
        do
        {
            lastLspId = (ushort)((lastLspId % ushort.MaxValue) + 1);
        } while (!lspIds.Add(lastLspId) && lspIds.Count < ushort.MaxValue);

        return new LspKey(new Session(config.Tail, config.Id, router.RouterId), new Sender(router.RouterId, lastLspId));
    }

    public void Release(LspKey key)
    {
        lspIds.Remove(key.Sender.LspId);
        if (Rsvp.Lsps.Find(key) is { } state)
        {
            Rsvp.Lsps.Tear(state);
        }
    }

    private void With(LspKey key, Action<MultipathTunnel, Lane> act)
    {
        if (Find(key.Session.TunnelId) is { } tunnel && tunnel.Lanes.FirstOrDefault(lane => lane.Lsp?.Key == key) is { } found)
        {
            act(tunnel, found);
        }
    }
}
