using Emulator.Model;
using Emulator.Protection;
using Emulator.Router.Lsps;
using Emulator.Router.Runtime;
using Emulator.Wire;
using Emulator.Wire.Rsvp;

namespace Emulator.Router.Recovery.Multipath;

internal enum MemberState
{
    /// <summary>It has no LSP, or BFD on its LSP is not up yet.</summary>
    Down,

    /// <summary>It is up again after a failure, and takes traffic only if another path fails.</summary>
    WaitToRestore,
    InService,
}

/// <summary>One path of a multipath. A failure never changes the path: its LSP is signalled again when it is whole.</summary>
internal sealed class Member
{
    private readonly MultipathTunnel tunnel;
    private readonly MemberSet set;
    private readonly Ingress ingress;
    private readonly BackOff backOff;
    private LossCause lastLoss;
    private bool hasBeenUp;
    private TimeSpan upSince;

    public Member(MultipathTunnel tunnel, MemberSet set, int index)
    {
        this.tunnel = tunnel;
        this.set = set;
        ingress = tunnel.Ingress;
        backOff = new BackOff(ingress.Router);
        Index = index;
        Hops = [.. set.Layout.Paths[index]];
        Lsp = new IngressLsp<LspInstance>(ingress, backOff)
        {
            Tunnel = () => tunnel.Config.Name,
            CarriesTraffic = () => State == MemberState.InService && tunnel.Current == set && set.Table.Counts[index] > 0,
            OnUp = Up,
            OnRefreshed = _ => tunnel.Rebalance(MoveReason.Signalled),
            OnNotified = Notified,
            OnLost = Lost,
        };
    }

    public int Index { get; }

    public Ipv4[] Hops { get; }

    public IngressLsp<LspInstance> Lsp { get; }

    public MemberState State { get; private set; }

    /// <summary>Whether hops keep refusing it. It goes on trying, ever more slowly.</summary>
    public bool IsBlocked => backOff.IsBlocked && lastLoss is LossCause.Refused or LossCause.Preempted;

    /// <summary>Whether it is on its way into service.</summary>
    public bool IsChanging =>
        State switch
        {
            MemberState.Down => !IsBlocked && (Lsp.Pending is not null || IsInDatabase),
            MemberState.WaitToRestore => ingress.Revert.IsRevertive,
            _ => false,
        };

    private bool IsInDatabase => ingress.Database.Topology.Resolve(Hops) is not null;

    public void Review()
    {
        if (
            State == MemberState.WaitToRestore
            && ingress.Revert.IsRevertive
            && tunnel.HasPassed(ingress.Revert.StableAt(upSince))
        )
        {
            EndWait();
            tunnel.Rebalance(MoveReason.Reverted);
        }
        else if (Lsp.State == IngressState.Down)
        {
            SignalWhenDue();
        }
    }

    public void CheckLinks()
    {
        if (!IsInDatabase)
        {
            (Lsp.Pending ?? Lsp.Current)?.Lose(new LspLoss(LossCause.LinkFailed, Notice.Flooding));
        }
    }

    public void EndWait()
    {
        if (State == MemberState.WaitToRestore)
        {
            State = MemberState.InService;
        }
    }

    private void SignalWhenDue()
    {
        if (ingress.Database.Topology.Resolve(Hops) is not { } route)
        {
            backOff.Reset();
            return;
        }

        if (ingress.FailedLinks.Cut(Hops))
        {
            tunnel.RequestReview(ingress.FailedLinks.ForgottenAt ?? default);
            return;
        }

        var loads = set.Loads(Index);
        if (lastLoss is LossCause.Refused or LossCause.Preempted)
        {
            tunnel.LacksRoom = true;
            backOff.FloodingShows(hasRoom: HasRoom(route, loads));
        }

        if (tunnel.HasPassed(backOff.NotBefore))
        {
            // A hop that does not know the object with the loads books the TSPEC, which holds their peak.
            var peak = loads.InFailures.Select(each => each.Load).Append(loads.Usual).Max();
            var path = tunnel.NewPath(set.Config with { Bandwidth = peak }, Hops) with { Unknown = [loads.Encode()] };
            Lsp.Signal(new LspInstance(ingress, path, Hops) { IsVerified = true });
        }
    }

    /// <summary>By the flooded rows. They leave out loads that fall in a failure, so a hop may find room where this does not.</summary>
    private bool HasRoom(Route route, PathLoads loads)
    {
        var view = ingress.Reviews.View;
        var state = view.For(Reservation.Shared, set.Config.SetupPriority, tunnel.BackOff);
        var inFailures = loads.InFailures.Select(each => (Column: view.Topology.Column(each.Failure), each.Load)).ToList();
        return route.Arcs.All(arc =>
            loads.Usual <= state.Residual(arc)
            && inFailures.All(each =>
                each.Column is not { } k || each.Load + state.G[arc, k] <= state.Residual(arc) + state.G.RowMaxima[arc]
            )
        );
    }

    /// <summary>A hop has taken its bandwidth away. If other paths can take the traffic, it leaves without losing any.</summary>
    private void Notified(LspInstance instance, RsvpError notification)
    {
        if (
            notification.Code == RsvpErrorCode.Reroute
            && set.Members.Any(other => other != this && other.State != MemberState.Down)
        )
        {
            Lsp.Drain();
            backOff.Refused([notification.Node]);
            Lost(instance, new LspLoss(LossCause.Preempted, Notice.PathErr, notification.Node), wasUp: true);
        }
    }

    private void Up(LspInstance instance)
    {
        var waits = hasBeenUp && tunnel.Current == set && set.InService > 0;
        State = waits ? MemberState.WaitToRestore : MemberState.InService;
        hasBeenUp = true;
        upSince = ingress.Router.Now;
        tunnel.Rebalance(MoveReason.Signalled);
        tunnel.RequestReview();
    }

    private void Lost(LspInstance instance, LspLoss loss, bool wasUp)
    {
        var wasInService = State == MemberState.InService && tunnel.Current == set;
        State = MemberState.Down;
        lastLoss = loss.Cause;
        if (wasInService)
        {
            // With one more path down, those that are waiting to be restored are needed now.
            Array.ForEach(set.Members, member => member.EndWait());
            tunnel.Rebalance(MoveReason.Switched);
        }

        tunnel.RequestReview();
    }
}
