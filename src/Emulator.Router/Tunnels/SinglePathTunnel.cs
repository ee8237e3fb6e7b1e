using Emulator.Protection;
using Emulator.Router.Configuration;
using Emulator.Router.Lsps;
using Emulator.Router.Runtime;
using Emulator.Wire;
using Emulator.Wire.Rsvp;

namespace Emulator.Router.Tunnels;

/// <summary>The path that a failure drove a tunnel from.</summary>
internal sealed record HomePath(Ipv4[] Hops, TimeSpan LeftAt);

/// <summary>
/// A tunnel whose traffic takes one LSP at a time, its primary. <see cref="PrimaryReview"/> decides when that moves, and every
/// planned move is made before it breaks.
/// </summary>
internal abstract class SinglePathTunnel : IngressTunnel
{
    private MoveReason pendingReason;

    /// <summary>The bandwidth of the last primary that came up; null before the first.</summary>
    private long? granted;

    protected SinglePathTunnel(Ingress ingress, TunnelConfig config, IReadOnlyList<IScheme> schemes)
        : base(ingress, config, schemes)
    {
        Primary = new IngressLsp<TunnelLsp>(ingress, BackOff)
        {
            Tunnel = () => Config.Name,
            CarriesTraffic = () => true,
            OnUp = PrimaryUp,
            OnRefreshed = PrimaryRefreshed,
            OnNotified = PrimaryNotified,
            OnLost = PrimaryLost,
        };
    }

    public IngressLsp<TunnelLsp> Primary { get; }

    /// <summary>Null unless a failure has moved the tunnel, and it is not back yet.</summary>
    public HomePath? Home { get; set; }

    /// <summary>Whether the topology has changed since the last search for a shorter path.</summary>
    public bool SeeksShorterPath { get; set; }

    /// <summary>Whether an operator or the timer has asked for a better path since the last review.</summary>
    public bool IsReoptimising { get; set; }

    /// <summary>Until then, flooding may not show this tunnel's last change, and a review would count the tunnel wrongly.</summary>
    public TimeSpan ViewStaleUntil { get; protected set; }

    /// <summary>A tunnel that is down does not wait for a better view.</summary>
    public override TimeSpan NotBefore =>
        Primary.Current is not null && ViewStaleUntil > base.NotBefore ? ViewStaleUntil : base.NotBefore;

    public override bool IsSignalling => Primary.Pending is not null;

    public override bool IsBusy => Primary.Current is not null && IsChanging;

    public override bool IsChanging => Primary.IsChanging;

    public override void Configure(TunnelConfig changed)
    {
        if (!changed.HasPathOf(Config))
        {
            Home = null;
        }

        base.Configure(changed);
    }

    public override void TopologySettled()
    {
        SeeksShorterPath = true;
        RequestReview();
    }

    public override void Reoptimise()
    {
        IsReoptimising = true;
        RequestReview();
    }

    public override void Close()
    {
        Primary.Tear();
        Entrance.Hop = null;
    }

    public override TunnelSnapshot Describe() =>
        base.Describe() with
        {
            Working = Primary.Current?.Hops,
            WorkingLspId = Primary.Current?.Id,
            WorkingBandwidth = Primary.Current?.Config.Bandwidth,
        };

    public void SignalPrimary(Ipv4[] hops, MoveReason reason)
    {
        pendingReason = reason;
        if (!Router.Settings.Signalling.MakeBeforeBreak)
        {
            BreakBeforeMake();
        }

        Primary.Signal(new TunnelLsp(Ingress, Config, PrimaryPath(hops), hops));
    }

    /// <summary>Begins a review. A tunnel that has grown keeps its old size, for its backups too, until a path has room for the new one.</summary>
    protected void ChooseSize(Func<IPathFinder?> newSearch)
    {
        Config = Requested;
        if (granted is not { } before || before >= Requested.Bandwidth || newSearch() is not { } paths)
        {
            return;
        }

        if (!new PrimaryReview(this, paths).HasRoom())
        {
            Config = Requested with { Bandwidth = before };
            LacksRoom = true;
        }
    }

    protected virtual RsvpMessage PrimaryPath(Ipv4[] hops) => NewPath(Config, hops);

    protected virtual void BreakBeforeMake()
    {
        Primary.TearCurrent();
        Entrance.Hop = null;
    }

    protected virtual void PrimaryUp(TunnelLsp lsp)
    {
        if (!lsp.IsOutdated && Home is not null && Home.Hops.SequenceEqual(lsp.Hops))
        {
            Home = null;
        }

        granted = lsp.Config.Bandwidth;
        Enter(lsp, pendingReason);
        AwaitFlooding(roundTrip: Router.Now - lsp.SignalledAt);
    }

    protected virtual void PrimaryRefreshed(TunnelLsp lsp) => Entrance.Hop = lsp.Out;

    protected virtual void PrimaryLost(TunnelLsp lsp, LspLoss loss, bool wasUp)
    {
        if (wasUp)
        {
            LeaveHome(lsp);
            Entrance.Hop = null;
        }

        RequestReview();
    }

    /// <summary>A hop carries the LSP round a failure. Traffic stays in it until another is up (RFC 4090, 6.5.2).</summary>
    protected virtual void LocallyRepaired(TunnelLsp lsp)
    {
        LeaveHome(lsp);
        Outdate(lsp);
    }

    protected virtual void Outdate(TunnelLsp lsp)
    {
        lsp.IsOutdated = true;
        RequestReview();
    }

    protected void Enter(TunnelLsp lsp, MoveReason reason)
    {
        Entrance.Hop = lsp.Out;
        Router.Host.Report(new TrafficMoved(Config.Name, lsp.Hops, reason));
    }

    /// <summary>Requests the next review for when flooding will show what the tunnel has just booked and released.</summary>
    protected void AwaitFlooding(TimeSpan roundTrip = default)
    {
        ViewStaleUntil = Router.Now + roundTrip + LspInstance.DrainTime + (2 * Router.Settings.Flooding.MinInterval);
        RequestReview();
    }

    /// <summary>An explicit path is home, even if it is so new that the LSP had yet to follow it.</summary>
    private void LeaveHome(TunnelLsp lsp) => Home ??= new HomePath([.. Config.Path ?? lsp.Hops], Router.Now);

    /// <summary>A hop wants the LSP off some arcs, and goes on carrying it meanwhile.</summary>
    private void Evict(TunnelLsp lsp, IEnumerable<Ipv4> arcs)
    {
        arcs.ToList().ForEach(arc => BackOff.Avoid(arc));
        LeaveHome(lsp);
        Outdate(lsp);
    }

    /// <summary>Flooding tells of a drain too, and of its end. So the message counts only while flooding has not.</summary>
    private void LeaveForMaintenance(TunnelLsp lsp, Ipv4 where)
    {
        var topology = Ingress.Database.Topology;
        int[] arcs = topology.Router(where) is { } node ? [.. topology.Network.Leaving(node)] : [.. topology.ArcsFrom([where])];
        if (!arcs.Any(arc => topology.Network.DirectionOf(arc).IsDrained))
        {
            Evict(lsp, arcs.Select(topology.Near));
        }
    }

    private void PrimaryNotified(TunnelLsp lsp, RsvpError notification)
    {
        if (notification.Code == RsvpErrorCode.Reroute)
        {
            lsp.PreemptedOn.AddRange(notification.Value == RsvpErrorValue.SoftPreemption ? [notification.Node] : []);
            Evict(lsp, [notification.Node]);
        }
        else if (notification.Value is NotifyValue.LinkMaintenance or NotifyValue.NodeMaintenance)
        {
            LeaveForMaintenance(lsp, notification.Node);
        }
        else if (notification.Value == NotifyValue.LocallyRepaired)
        {
            LocallyRepaired(lsp);
        }
        else if (notification.Value == NotifyValue.PreferablePathExists)
        {
            Outdate(lsp);
        }
    }
}
