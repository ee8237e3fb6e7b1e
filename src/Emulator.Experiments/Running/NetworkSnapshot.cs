using Emulator.Model;
using Emulator.Protection;
using Emulator.Router.Inspection;

namespace Emulator.Experiments.Running;

/// <summary>Every router's tables at one moment, by the lab's indices; null for a router that is down.</summary>
internal sealed record NetworkSnapshot(IReadOnlyList<RouterSnapshot?> Routers, Plan Plan)
{
    /// <summary>By arc, what its router has set aside. The plan's spare capacity also counts the tunnels that reserve nothing.</summary>
    public IReadOnlyList<long> ReservedSpare { get; private init; } = Plan.Spare;

    /// <summary>Whether each tunnel is one working LSP and at most one backup, both from its head-end to its tail.</summary>
    public bool HasOnlyStandbys => Plan.Schemes.All(scheme => scheme.Family.Pairing == Pairing.Standby);

    /// <summary>The plan is read from the routers' own state: paths from the head-ends, bookings from each arc's owner.</summary>
    public static NetworkSnapshot Of(LabSession session)
    {
        var network = session.Lab.Network;
        var schemes = session.Lab.Schemes();
        RouterSnapshot?[] routers = [.. Enumerable.Range(0, network.Routers.Count).Select(session.Network.Snapshot)];
        var tables = new NetworkTables(session, routers);
        Placement[] placements = [.. session.Tunnels.Where(tunnel => !tunnel.IsRemoved).Select(tunnel => Read(tunnel.Tunnel))];
        var ports = Enumerable
            .Range(0, network.ArcCount)
            .Select(arc => routers[network.From(arc)]?.Ports[session.Addressing.Port(arc)])
            .ToList();

        // Tunnels without LSPs book nothing, so their working load is what the tables make of them.
        var unbooked = placements
            .Where(each => !each.Schemes[^1].Family.SignalsLsps)
            .Select(each => each.Tunnel.Name)
            .ToHashSet();
        var loads =
            unbooked.Count == 0
                ? new double[network.ArcCount]
                : new TableWalk(session, routers).LoadsOf(tunnel => unbooked.Contains(tunnel.Name));
        long[] working = [.. ports.Zip(loads, (port, load) => (port?.Working ?? 0) + (long)Math.Round(load))];
        var scheme = placements.SelectMany(each => each.Schemes).Distinct().ToList() is [var only] ? only : schemes.Usual;
        var plan = new Plan(scheme, tables.Failures, placements, working, [.. ports.Select(port => port?.Spare ?? 0)])
        {
            Repairs = session.Lab.SchemesInUse().Exists(each => each.Family.RepairsByDestination) ? tables.Repairs() : null,
            Down = [.. session.Faults.Active.Select(fail => fail.Failure).DistinctBy(failure => $"{failure}")],
        };
        return new NetworkSnapshot(routers, unbooked.Count == 0 ? plan : plan with { Spare = new NeededSpare(plan) })
        {
            ReservedSpare = plan.Spare,
        };

        Placement Read(Tunnel tunnel)
        {
            var unread = new Placement(session.Lab.WithinStretch(tunnel), null, null) { Schemes = schemes.Of(tunnel) };
            if (tables.Head(tunnel) is { KeptBandwidth: { } kept })
            {
                unread = unread with { Tunnel = unread.Tunnel with { Bandwidth = kept }, RequestedBandwidth = tunnel.Bandwidth };
            }
            return unread
                .Schemes.Reverse()
                .Aggregate(unread, (placement, each) => FamilyAnalysis.Of(each).Read(tables, placement, tables.Head(tunnel)));
        }
    }
}
