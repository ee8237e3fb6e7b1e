using Emulator.Model;
using Emulator.Protection;
using Emulator.Protection.Recovery.Multipath;
using Emulator.Router.Configuration;
using Emulator.Router.Forwarding;
using Emulator.Router.Lsps;
using Emulator.Router.Runtime;
using Emulator.Router.Tunnels;

namespace Emulator.Router.Recovery.Multipath;

/// <summary>
/// A self-protecting multipath at its ingress (Menth, section 1). It keeps an LSP on each path, idle ones included, and splits
/// the traffic by which of them are up.
/// </summary>
internal sealed class MultipathTunnel : IngressTunnel
{
    private readonly MultipathScheme scheme;
    private readonly OwnLayouts layouts;
    private readonly RoutedPaths routed;
    private readonly TableWrite write;

    /// <summary>The layout that is being signalled to replace the current one.</summary>
    private MemberSet? next;
    private ushort lastSetNumber;
    private bool seeksLayout;
    private MoveReason reason;

    public MultipathTunnel(
        Ingress ingress,
        TunnelConfig config,
        IReadOnlyList<IScheme> schemes,
        OwnLayouts layouts,
        RoutedPaths routed
    )
        : base(ingress, config, schemes)
    {
        this.layouts = layouts;
        this.routed = routed;

        scheme = (MultipathScheme)schemes[^1];
        write = Router.TableWriter.Create(Balance);
    }

    public MemberSet? Current { get; private set; }

    public override bool IsChanging => seeksLayout || write.IsPending || Members.Any(member => member.IsChanging);

    public override bool IsBlocked => !IsChanging && Members.Any(member => member.IsBlocked);

    private List<Member> Members => [.. Current?.Members ?? [], .. next?.Members ?? []];

    public override void Configure(TunnelConfig changed)
    {
        seeksLayout = true;
        base.Configure(changed);
    }

    public override void TopologySettled()
    {
        seeksLayout = true;
        RequestReview();
    }

    public override void LinksChanged()
    {
        base.LinksChanged();
        if (scheme.Kind == MultipathKind.FailureSpecific && Current is { Pattern: not 0, InService: > 0 })
        {
            Rebalance(MoveReason.Switched);
        }
    }

    public override void CheckLinks() => Members.ForEach(member => member.CheckLinks());

    public override void Review()
    {
        if (seeksLayout)
        {
            SayIfOutsideTe();
            seeksLayout = false;
            ChooseLayout();
        }

        Members.ForEach(member => member.Review());

        // Make before break: the new layout takes over when all its paths have been tried, and it protects no worse.
        if (
            Current is not null
            && next is not null
            && next.Members.All(member => member.Lsp.Pending is null)
            && (
                next.Pattern == 0
                || next.InService >= (layouts.Allows(Current.Layout, Config) ? Math.Max(1, Current.InService) : 1)
            )
        )
        {
            reason = next.Config.AsksTheSameAs(Current.Config) ? MoveReason.Reoptimised : MoveReason.Rerouted;
            Current.Drain();
            Use(next);
        }
    }

    public override void Close()
    {
        Current?.Tear();
        next?.Tear();
        write.Cancel();
        Entrance.Spread = null;
        routed.Stop(this);
    }

    public override TunnelSnapshot Describe() =>
        base.Describe() with
        {
            KeptBandwidth = Current?.Config.Bandwidth == Requested.Bandwidth ? null : Current?.Config.Bandwidth,
            Working = Entrance.Spread is { } table
                ? Current?.Members.MaxBy(member => table.Counts[member.Index])?.Hops
                : routed.PathOf(Config.Id),
            Multipath = Current is null ? null : Current.Describe() with { IsBeingReplaced = next is { Members.Length: > 0 } },
        };

    /// <summary>Has the bucket table written anew, for the paths that are in service by then.</summary>
    public void Rebalance(MoveReason why)
    {
        if (!write.IsPending || reason != MoveReason.Switched)
        {
            reason = why;
        }

        write.Request(Priority);
    }

    /// <summary>A layout of the ingress's own gives way only to one with more paths or less metric, which no failure brings.</summary>
    private void ChooseLayout()
    {
        var latest = next ?? Current;
        var serving =
            latest is not null
            && Config.AsksTheSameAs(latest.Config)
            && Config.Protected == latest.Config.Protected
            && layouts.Allows(latest.Layout, Config)
                ? latest
                : null;
        if (OwnLayouts.Planned(Config) is { } plan && layouts.Allows(plan, Config))
        {
            if (plan != serving?.Layout)
            {
                Begin(new MemberSet(this, ++lastSetNumber, plan));
            }

            return;
        }

        var topology = Ingress.Database.Topology;
        var pinned = Config.Path is null ? null : topology.Resolve(Config.Path);
        var mustLeave = Config.Path is not null && latest is not null && !layouts.Allows(latest.Layout, Config);
        if (pinned is null ? mustLeave : !layouts.Allows(pinned, Config))
        {
            LayOut(serving, isStandIn: true);
        }
        else if (Config.Path is not null && pinned is null && latest is null or { IsStandIn: true })
        {
            seeksLayout = !HasWaitedForFlooding();
            if (!seeksLayout)
            {
                LayOut(serving, isStandIn: true);
            }
        }
        else if (pinned is null || serving is not { IsStandIn: true })
        {
            LayOut(serving, isStandIn: false);
        }
        else if (Ingress.Revert.IsRevertive)
        {
            seeksLayout = !HasPassed(Ingress.Revert.StableAt(topology.WholeSince(pinned)));
            if (!seeksLayout)
            {
                LayOut(serving: null, isStandIn: false);
            }
        }
    }

    private void LayOut(MemberSet? serving, bool isStandIn)
    {
        if (
            layouts.For(scheme, isStandIn ? Config with { Path = null } : Config) is var (layout, metric)
            && (
                serving?.Metric is not { } old
                || (-layout.Paths.Count, metric).CompareTo(
                    (-serving.Members.Length, layouts.Length(serving.Layout, Config) ?? old)
                ) < 0
            )
        )
        {
            Begin(new MemberSet(this, ++lastSetNumber, layout) { Metric = metric, IsStandIn = isStandIn });
        }
    }

    private void Begin(MemberSet chosen)
    {
        next?.Tear();
        next = chosen;
        if (Current is not { InService: > 0 } || !Router.Settings.Signalling.MakeBeforeBreak)
        {
            Current?.Tear();
            Use(chosen);
        }
    }

    private void Use(MemberSet set)
    {
        Current = set;
        next = null;
        Balance();
    }

    private void Balance()
    {
        if (Current is not { InService: > 0 } set)
        {
            Entrance.Spread = null;
            if (scheme.IpRouting != IpRouting.ControlOnly && Current is { Members.Length: > 0 })
            {
                routed.Start(this);
            }

            return;
        }

        var moved = set.Table.Split(set.Shares(whole: scheme.Kind == MultipathKind.Integer)) > 0 || Entrance.Spread != set.Table;
        Array.ForEach(set.Members, member => set.Table.Hops[member.Index] = member.Lsp.Current?.Out);
        Entrance.Spread = set.Table;
        routed.Stop(this);
        if (moved)
        {
            ReportSplit(set);
        }
    }

    private void ReportSplit(MemberSet set)
    {
        var counts = set.Table.Counts;
        var used = set
            .Members.Where(member => counts[member.Index] > 0)
            .OrderByDescending(member => counts[member.Index])
            .ToList();
        Router.Host.Report(
            new TrafficMoved(Config.Name, used[0].Hops, reason)
            {
                AlsoOver = [.. used.Skip(1).SelectMany(member => member.Hops)],
                Pattern = LoadSharing.Digits(set.Pattern, set.Members.Length),
                Shares = [.. counts.Select(count => (double)count / BucketTable.Buckets)],
            }
        );
    }
}
