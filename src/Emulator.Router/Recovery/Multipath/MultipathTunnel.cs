using Emulator.Model;
using Emulator.Protection.Recovery.Multipath;
using Emulator.Router.Configuration;
using Emulator.Router.Forwarding;
using Emulator.Router.HeadEnd;
using Emulator.Router.Runtime;
using Emulator.Router.TrafficEngineering;
using Emulator.Wire;

namespace Emulator.Router.Recovery.Multipath;

/// <summary>
/// A self-protecting multipath at its head-end (Menth, section 1). It keeps an LSP on each path, idle ones included, and splits
/// the traffic by which of them are up. A failure never changes the paths: a failed one is signalled again when it is whole.
/// </summary>
internal sealed class MultipathTunnel
{
    /// <summary>How long a replaced layout stays, so that its tears cannot overtake packets that are queued along it.</summary>
    private static readonly TimeSpan Drain = TimeSpan.FromMilliseconds(20);

    private readonly RouterContext router;
    private readonly MultipathHeadEnd owner;
    private readonly HeadTunnel tunnel;
    private readonly List<LaneSet> draining = [];
    private readonly Alarm review;
    private readonly Alarm drained;
    private readonly TableWrite written;

    /// <summary>The layout that is being signalled to replace the current one.</summary>
    private LaneSet? next;
    private ushort lastSet;
    private bool seekLayout;
    private MoveReason reason;

    public MultipathTunnel(RouterContext router, MultipathHeadEnd owner, HeadTunnel tunnel)
    {
        (this.router, this.owner, this.tunnel) = (router, owner, tunnel);
        review = router.Timers.Create(Review);
        written = router.TableWriter.Create(Balance);
        drained = router.Timers.Create(() =>
        {
            draining.ForEach(Tear);
            draining.Clear();
        });
    }

    public LaneSet? Current { get; private set; }

    public IEnumerable<Lane> Lanes => Sets.SelectMany(set => set.Lanes);

    /// <summary>The path that carries most; null while none carries any.</summary>
    public Ipv4[]? Main =>
        tunnel.Entrance.Spread is { } table ? Current!.Lanes.MaxBy(lane => table.Counts[lane.Index])!.Hops : null;

    public string Name => tunnel.Config.Name;

    public bool IsChanging =>
        seekLayout
        || drained.IsSet
        || written.IsPending
        || Lanes.Any(lane =>
            lane.Out is null
                ? !lane.IsBlocked && (lane.Lsp is not null || Topology.Resolve(lane.Hops) is not null)
                : lane.HeldUntil < TimeSpan.MaxValue
        );

    private IEnumerable<LaneSet> Sets => new[] { Current, next }.OfType<LaneSet>();

    private TeTopology Topology => owner.Database.Topology;

    /// <summary>Looks again, at the layout too.</summary>
    public void Reconsider(TimeSpan delay)
    {
        seekLayout = true;
        review.Within(delay);
    }

    public void TopologyChanged()
    {
        if (router.Settings.Signalling.Notification == Notification.Flooding)
        {
            Lanes
                .Where(lane => lane.Lsp is not null && Topology.Resolve(lane.Hops) is null)
                .ToList()
                .ForEach(lane => Lost(lane, LossCause.LinkFailed, Notice.Flooding, null));
        }

        if (owner.Scheme.Kind == MultipathKind.FailureSpecific && Current is { Pattern: not 0, Usable: > 0 })
        {
            Rebalance(MoveReason.Switched);
        }
    }

    /// <summary>Ends the long wait of a refused path whose links now have room for the whole tunnel.</summary>
    public void RoomChanged(long[] residuals)
    {
        foreach (
            var lane in Lanes.Where(lane =>
                lane is { IsBlocked: true, Lsp: null }
                && Topology.Resolve(lane.Hops)?.Arcs.All(arc => residuals[arc] >= tunnel.Config.Bandwidth) == true
            )
        )
        {
            lane.Retries.Reset();
            review.Within(TimeSpan.Zero);
        }
    }

    public void Close()
    {
        Sets.Concat(draining).ToList().ForEach(Tear);
        written.Cancel();
        Array.ForEach([review, drained], alarm => alarm.Cancel());
        tunnel.Entrance.Spread = null;
        owner.Routed.Stop(tunnel);
    }

    public void Established(Lane lane, LabelHop hop)
    {
        lane.Lsp!.Out = hop;
        if (lane.Out is not null)
        {
            lane.Out = hop;
            Rebalance(MoveReason.Signalled);
        }
    }

    /// <summary>BFD has shown that the LSP carries packets to the tail.</summary>
    public void Confirmed(Lane lane)
    {
        var protection = router.Settings.Protection;
        var waits = lane.HasFailed && Current!.Usable > 0 && Current.Lanes.Contains(lane);
        lane.HeldUntil =
            !waits ? null
            : protection.Revert ? router.Now + protection.WaitToRestore
            : TimeSpan.MaxValue;
        lane.Out = lane.Lsp!.Out;
        lane.Retries.Reset();
        router.Host.Report(new LspEstablished(Name, lane.Lsp.Id, lane.Lsp.Role, Replaces: false));
        Rebalance(MoveReason.Signalled);
        review.Within(TimeSpan.Zero);
    }

    public void Lost(Lane lane, LossCause cause, Notice notice, Ipv4? where)
    {
        var wasInUse = lane.IsUsable && Current!.Lanes.Contains(lane);
        var carried = wasInUse && Current!.Table.Counts[lane.Index] > 0;
        router.Host.Report(new LspLost(Name, lane.Lsp!.Id, lane.Lsp.Role, carried, cause, notice, where));
        lane.HasFailed |= lane.Out is not null;
        lane.Cause = cause;
        lane.Retries.Refused(where: null);
        Tear(lane);
        if (wasInUse)
        {
            // With one more path down, those that are waiting to be restored are needed now.
            Array.ForEach(Current!.Lanes, other => other.HeldUntil = null);
            Rebalance(MoveReason.Switched);
        }

        review.Within(TimeSpan.Zero);
    }

    private void Review()
    {
        if (seekLayout)
        {
            seekLayout = false;
            ChooseLayout();
        }

        foreach (var set in Sets)
        {
            Array.ForEach(set.Lanes, lane => Tend(set, lane));
        }

        // Make before break: the new layout takes over when it has been tried, and protects no worse than the old.
        if (
            next is not null
            && next.Lanes.All(lane => lane.Lsp is null || lane.Out is not null)
            && (next.Pattern == 0 || next.Usable >= Math.Max(1, Current!.Usable))
        )
        {
            draining.Add(Current!);
            drained.Set(Drain + router.Config.Costs.Switch);
            reason = next.Config.AsksTheSameAs(Current!.Config) ? MoveReason.Reoptimised : MoveReason.Rerouted;
            (Current, next) = (next, null);
            Balance();
        }
    }

    /// <summary>
    /// A layout of the head-end's own gives way only to one with more paths or less metric, which no failure brings.
    /// </summary>
    private void ChooseLayout()
    {
        var (config, latest) = (tunnel.Config, next ?? Current);
        var isSame = latest is not null && config.AsksTheSameAs(latest.Config) && config.Protected == latest.Config.Protected;
        LaneSet? chosen = null;
        if (OwnLayouts.Planned(config) is { } plan)
        {
            chosen = isSame && plan == latest!.Layout ? null : new LaneSet(router, ++lastSet, config, plan);
        }
        else if (
            owner.Layouts.For(config) is var (layout, metric)
            && (
                !isSame
                || latest!.Metric is not { } old
                || (-layout.Paths.Count, metric).CompareTo((-latest.Lanes.Length, old)) < 0
            )
        )
        {
            chosen = new LaneSet(router, ++lastSet, config, layout) { Metric = metric };
        }

        if (chosen is null)
        {
            return;
        }

        Tear(next);
        next = chosen;
        if (Current is not { Usable: > 0 } || !router.Settings.Signalling.MakeBeforeBreak)
        {
            Tear(Current);
            (Current, next) = (chosen, null);
            Balance();
        }
    }

    private void Tend(LaneSet set, Lane lane)
    {
        if (lane.HeldUntil <= router.Now)
        {
            lane.HeldUntil = null;
            Rebalance(MoveReason.Reverted);
        }
        else if (lane.HeldUntil is { } until && until < TimeSpan.MaxValue)
        {
            review.Within(until - router.Now);
        }
        else if (lane.Lsp is { Out: null } waiting)
        {
            var left = waiting.SignalledAt + router.Settings.Signalling.SetupTimeout - router.Now;
            if (left > TimeSpan.Zero)
            {
                review.Within(left);
            }
            else
            {
                Lost(lane, LossCause.TimedOut, Notice.Local, null);
            }
        }
        else if (lane.Lsp is null && Topology.Resolve(lane.Hops) is null)
        {
            lane.Retries.Reset();
        }
        else if (lane.Lsp is null && lane.Retries.NotBefore > router.Now)
        {
            review.Within(lane.Retries.NotBefore - router.Now);
        }
        else if (lane.Lsp is null)
        {
            Signal(set, lane);
        }
    }

    private void Signal(LaneSet set, Lane lane)
    {
        var loads = set.Loads(lane);
        var peak = loads.InFailures.Select(each => each.Load).Append(loads.Usual).Max();
        lane.Lsp = new HeadLsp(owner.NewLspKey(set.Config), set.Config with { Bandwidth = peak }, lane.Hops, router.Now);
        router.Host.Report(new LspSignalled(Name, lane.Lsp.Id, lane.Lsp.Role, lane.Hops));
        owner.Rsvp.Originate(lane.Lsp.Path() with { Unknown = [loads.Encode()] });
        review.Within(router.Settings.Signalling.SetupTimeout);
    }

    private void Rebalance(MoveReason why)
    {
        reason = written.IsPending && reason == MoveReason.Switched ? reason : why;
        written.Request();
    }

    private void Balance()
    {
        var (set, entrance) = (Current!, tunnel.Entrance);
        if (set.Usable == 0)
        {
            entrance.Spread = null;
            if (owner.FallsBack && set.Lanes.Length > 0)
            {
                owner.Routed.Start(tunnel);
            }

            return;
        }

        var moved =
            set.Table.Split(set.Shares(owner.Database, whole: owner.Scheme.Kind == MultipathKind.Integer)) > 0
            || entrance.Spread != set.Table;
        Array.ForEach(set.Lanes, lane => set.Table.Hops[lane.Index] = lane.Out);
        entrance.Spread = set.Table;
        owner.Routed.Stop(tunnel);
        if (moved)
        {
            var used = set
                .Lanes.Where(lane => set.Table.Counts[lane.Index] > 0)
                .OrderByDescending(lane => set.Table.Counts[lane.Index])
                .ToList();
            router.Host.Report(
                new TrafficMoved(Name, used[0].Hops, reason)
                {
                    AlsoOver = [.. used.Skip(1).SelectMany(lane => lane.Hops)],
                    Pattern = LoadSharing.Digits(set.Pattern, set.Lanes.Length),
                    Shares = [.. set.Table.Counts.Select(count => (double)count / BucketTable.Buckets)],
                }
            );
        }
    }

    private void Tear(LaneSet? set) => Array.ForEach(set?.Lanes ?? [], Tear);

    private void Tear(Lane lane)
    {
        if (lane.Lsp is { } lsp)
        {
            owner.Release(lsp.Key);
        }

        (lane.Lsp, lane.Out, lane.HeldUntil) = (null, null, null);
    }
}
