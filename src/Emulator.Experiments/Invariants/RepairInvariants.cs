using Emulator.Experiments.Running;
using Emulator.Labs;
using Emulator.Model;
using Emulator.Protection;
using Emulator.Protection.Paths;
using Emulator.Protection.Recovery.LocalRepair;

namespace Emulator.Experiments.Invariants;

/// <summary>At rest under local repair: traffic has left the backups, each hop has one, and the books hold just those.</summary>
internal sealed class RepairInvariants(LabSession session, NetworkSnapshot snapshot)
{
    private readonly Network network = session.Lab.Network;
    private readonly Plan plan = snapshot.Plan;

    private IEnumerable<Placement> Placed =>
        plan.Scheme is LocalRepairScheme ? plan.Placements.Where(p => p.Working is not null) : [];

    private IEnumerable<int> Arcs => Enumerable.Range(0, network.ArcCount);

    private bool IsAnyInUse => snapshot.Routers.Any(router => router?.Branches.Any(branch => branch.Switched) == true);

    public IEnumerable<string> Shortfalls()
    {
        var switched = snapshot
            .Routers.SelectMany(router => router?.Branches ?? [])
            .Where(branch => branch.Switched)
            .Select(branch => branch.Working.Session)
            .ToHashSet();
        var ids = session.Tunnels.ToDictionary(tunnel => tunnel.Tunnel.Name, tunnel => tunnel.Id);
        foreach (var (placement, tunnel, working) in Placed.Select(p => (p, p.Tunnel, p.Working!)))
        {
            if (switched.Contains(new(Addressing.RouterId(tunnel.To), ids[tunnel.Name], Addressing.RouterId(tunnel.From))))
            {
                if (HasRoom(tunnel, tunnel.From, tunnel.To, []))
                {
                    yield return $"Tunnel {tunnel.Name} is still on a local backup, although a path has room for it.";
                }

                continue;
            }

            foreach (var (at, arc) in working.Arcs.Index().Where(hop => tunnel.Protected))
            {
                // A way to the next router that does not repeat the way here serves both methods.
                if (
                    placement.Segments.All(segment => segment.Head != at)
                    && HasRoom(tunnel, network.From(arc), network.To(arc), working.Arcs[..(at + 1)])
                )
                {
                    yield return $"Tunnel {tunnel.Name} has no backup for link {network.LinkOf(arc).Name}"
                        + ", although one has room.";
                }
            }
        }
    }

    public IEnumerable<string> StaleBookings()
    {
        if (plan.Scheme is not LocalRepairScheme || IsAnyInUse)
        {
            yield break;
        }

        var working = Placed
            .SelectMany(p => p.Working!.Arcs.Select(arc => (arc, p.Tunnel)))
            .ToLookup(each => each.arc, each => each.Tunnel);
        var backups = Placed
            .SelectMany(p => p.Segments.SelectMany(segment => segment.Backup.Arcs).Select(arc => (arc, p.Tunnel)))
            .ToLookup(each => each.arc, each => each.Tunnel);
        foreach (var arc in Arcs)
        {
            if (plan.Working[arc] != working[arc].Sum(tunnel => BookInvariants.OnWire(tunnel.Bandwidth)))
            {
                yield return $"{network.ArcName(arc)} has {Units.Bandwidth(plan.Working[arc])} of working bandwidth, "
                    + "which is not that of the tunnels on it.";
            }
            else if (
                plan.Spare[arc] > backups[arc].Sum(tunnel => tunnel.BackupBandwidth)
                || plan.Spare[arc]
                    < backups[arc].Select(tunnel => BookInvariants.OnWire(tunnel.BackupBandwidth)).DefaultIfEmpty().Max()
            )
            {
                yield return $"{network.ArcName(arc)} reserves {Units.Bandwidth(plan.Spare[arc])}, "
                    + "which does not fit the backups on it.";
            }
        }
    }

    /// <summary>Without counting on sharing, so that any router would have found the room.</summary>
    private bool HasRoom(Tunnel tunnel, int from, int to, IReadOnlyList<int> without) =>
        new PathSearch(network).Cheapest(
            from,
            to,
            [
                .. Arcs.Select(arc =>
                    session.Faults.IsWhole(Arc.Link(arc))
                    && !without.Contains(arc)
                    && !(network.LinkOf(arc).Capacity - plan.Working[arc] - plan.Spare[arc] < Math.Max(1, tunnel.Bandwidth))
                        ? 1
                        : PathSearch.Forbidden
                ),
            ]
        )
            is not null;
}
