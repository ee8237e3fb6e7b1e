using Emulator.Experiments.Loads;
using Emulator.Model;
using Emulator.Protection;
using Emulator.Protection.Recovery.IpReroute;
using Emulator.Protection.Recovery.Multipath;
using Emulator.Protection.Recovery.Segments;
using Emulator.Router.Inspection;

namespace Emulator.Experiments.Running;

/// <summary>Every router's tables at one moment, by the lab's indices; null for a router that is down.</summary>
internal sealed record NetworkSnapshot(IReadOnlyList<RouterSnapshot?> Routers, Plan Plan)
{
    /// <summary>Whether each tunnel is one working LSP and at most one backup, both from its head-end to its tail.</summary>
    public bool IsEndToEnd => Plan.Scheme is IOnlineScheme and not SegmentScheme;

    /// <summary>The plan is read from the routers' own state: paths from the head-ends, bookings from each arc's owner.</summary>
    public static NetworkSnapshot Of(LabSession session)
    {
        var (lab, addressing) = (session.Lab, session.Addressing);
        RouterSnapshot?[] routers = [.. Enumerable.Range(0, lab.Network.Routers.Count).Select(session.Network.Snapshot)];
        var heads = routers
            .SelectMany(router => router?.Tunnels ?? [])
            .DistinctBy(tunnel => tunnel.Name)
            .ToDictionary(tunnel => tunnel.Name);
        var ports = Enumerable
            .Range(0, lab.Network.ArcCount)
            .Select(arc => routers[lab.Network.From(arc)]?.Ports[addressing.Port(arc)])
            .ToList();
        var trace = lab.Scheme() is IPiecewiseScheme ? new SegmentTrace(addressing, routers) : null;
        var spread = lab.Scheme() is MultipathScheme ? new MultipathTrace(session, lab.Failures()) : null;

        // IP routing books nothing, so its working load is what the tables make of the tunnels.
        var walk = lab.Scheme() is IgpScheme ? new TableWalk(session, routers) : null;
        return new NetworkSnapshot(
            routers,
            new Plan(
                lab.Scheme(),
                lab.Failures(),
                [.. session.Tunnels.Where(tunnel => !tunnel.IsRemoved).Select(tunnel => Place(tunnel.Tunnel))],
                [.. walk?.Loads.Select(load => (long)Math.Round(load)) ?? ports.Select(port => port?.Working ?? 0)],
                [.. ports.Select(port => port?.Spare ?? 0)]
            )
        );

        Placement Place(Tunnel tunnel)
        {
            var head = heads.GetValueOrDefault(tunnel.Name);
            return trace?.Place(tunnel, head)
                ?? spread?.Place(tunnel, head)
                ?? new Placement(
                    tunnel,
                    walk?.FirstRoute(tunnel) ?? addressing.RouteOf(head?.Working),
                    addressing.RouteOf(head?.Backup)
                );
        }
    }
}
