using Emulator.Model;
using Emulator.Protection;
using Emulator.Protection.Recovery.SegmentRouting;
using Emulator.Router.Configuration;
using Emulator.Router.Lsps;
using Emulator.Router.Runtime;
using Emulator.Router.Tunnels;
using Emulator.Wire;

namespace Emulator.Router.Recovery.SegmentRouting;

/// <summary>A tunnel that is a list of segments at its head-end, and nothing anywhere else: an SR policy (RFC 9256).</summary>
internal sealed class PolicyTunnel : IngressTunnel
{
    private readonly SegmentRoutingRecovery recovery;
    private SidSnapshot[] segments = [];

    // The links that its traffic is on: the path by the first of equal next hops, and all others.
    private Ipv4[] first = [];
    private Ipv4[] others = [];

    public PolicyTunnel(Ingress ingress, TunnelConfig config, IReadOnlyList<IScheme> schemes, SegmentRoutingRecovery recovery)
        : base(ingress, config, schemes)
    {
        this.recovery = recovery;
        Entry = new ForwardingEntry(Router, recovery.FailedPorts, hop => Entrance.Hop = hop);
    }

    public ForwardingEntry Entry { get; }

    public override bool IsChanging => false;

    public override bool ComputesPaths => !IsPlain;

    /// <summary>Whether it needs nothing but its tail's node SID, and so no TE database.</summary>
    private bool IsPlain =>
        Config is { Path: null, PathOptions: [], Dynamic: true } && Config.Constraints == ConstraintConfig.None;

    public override void Review()
    {
        if (recovery.View is not { } view)
        {
            return;
        }

        var list = SegmentsIn(view);
        var exits =
            list is [var top, .. var rest] && view.Labels(top.To, rest, isProtected: true) is { } beneath
                ? Stacked(recovery.ExitsOf(view, top), beneath)
                : [];
        list = exits is [] ? [] : list;
        segments = view.Describe(list);
        // A tunnel that was down is up only once its entry has been written.
        Entry.Install(exits, written: () =>
        {
            if (first is [] && ReferenceEquals(Entry.Exits, exits))
            {
                Report(view, list);
            }
        });
        if (first is not [] || Entrance.Hop is not null)
        {
            Report(view, list);
        }
    }

    /// <summary>It is reviewed after each SPF run instead, when the labels that it needs are there.</summary>
    public override void TopologySettled() { }

    public override void Reoptimise() => RequestReview();

    public override void Close() => Entry.Install([]);

    public override TunnelSnapshot Describe() =>
        base.Describe() with
        {
            Working = segments is [] ? null : first,
            SegmentList = segments,
        };

    private Sid[] SegmentsIn(SegmentView view)
    {
        if (view.Graph.Router(Config.Tail) is not { } tail)
        {
            return [];
        }

        var tunnel = new Tunnel(Config.Name, view.Self, tail, Config.Bandwidth);
        if (IsPlain)
        {
            return SegmentLists.Of(view.Igp, tunnel, chosen: null, recovery.MaxLabels);
        }

        // Constraints are met in the TE graph, which numbers its routers and links in its own way.
        var topology = Ingress.Database.Topology;
        if (topology.Demand(Router.RouterId, Config) is not { } demand)
        {
            return Config.Constraints == ConstraintConfig.None && Config is { PathOptions: [], Dynamic: true }
                ? SegmentLists.Of(view.Igp, tunnel, chosen: null, recovery.MaxLabels)
                : [];
        }

        demand = demand with { Path = Config.Path is { } hops ? topology.Resolve(hops) : null };
        var chosen = SegmentLists.ChosenPath(topology.Network, demand, down: []) is { } path
            ? view.Resolve(topology.Hops(path))
            : null;
        return chosen is null && demand.IsConstrained ? [] : SegmentLists.Of(view.Igp, tunnel, chosen, recovery.MaxLabels);
    }

    /// <summary>A repair that would make the stack too deep is left out.</summary>
    private ProtectedExit[] Stacked(ProtectedExit[] exits, int[] beneath)
    {
        Exit? Fitting(Exit? exit) => exit?.Labels.Length + beneath.Length <= recovery.MaxLabels ? exit?.Over(beneath) : null;

        return
        [
            .. from exit in exits
            let primary = Fitting(exit.Primary)
            where primary is not null
            select new ProtectedExit(primary, Fitting(exit.Repair)),
        ];
    }

    private void Report(SegmentView view, Sid[] list)
    {
        if (list is [])
        {
            others = [];
            first = [];
            return;
        }

        SortedSet<int> arcs = [];
        new SegmentFlow(view.Igp, (arc, _) => arcs.Add(arc)).Carry(view.Self, list, 1);
        var path = view.Igp.FirstPath(view.Self, list);
        Ipv4[] hops = [.. path.Select(view.Graph.Far)];
        Ipv4[] alsoOver = [.. arcs.Except(path).Select(view.Graph.Far)];
        if (!hops.SequenceEqual(first) || !alsoOver.SequenceEqual(others))
        {
            Router.Host.Report(
                new TrafficMoved(Config.Name, hops, first is [] ? MoveReason.Signalled : MoveReason.Converged)
                {
                    AlsoOver = alsoOver,
                }
            );
            first = hops;
            others = alsoOver;
        }
    }
}
