using Emulator.Experiments.Running;
using Emulator.Model;
using Emulator.Protection;
using Emulator.Protection.Paths;
using Emulator.Protection.Recovery.EndToEnd.Candidates;
using Emulator.Protection.Recovery.LocalRepair;

namespace Emulator.Experiments.Invariants;

/// <summary>At rest: every tunnel that can be up is, and every one that can be protected is.</summary>
internal sealed class ServiceInvariants(LabSession session, NetworkSnapshot snapshot)
{
    private readonly Network network = session.Lab.Network;
    private readonly Plan plan = snapshot.Plan;
    private readonly int[] failed =
    [
        .. Enumerable.Range(0, session.Lab.Network.Links.Count).Where(link => !session.Faults.IsWhole(link)),
    ];

    public IEnumerable<string> Shortfalls()
    {
        // A scheme that keeps to its paper's candidates may pass over a path that has room.
        if (plan.Scheme is CandidateScheme { FallsBack: false })
        {
            yield break;
        }

        var byName = session.Tunnels.ToDictionary(tunnel => tunnel.Tunnel.Name);
        foreach (var placement in plan.Placements.Where(placement => placement.Tunnel.Planned is null))
        {
            var (tunnel, working, backup) = placement;
            var isDown = byName[tunnel.Name] is { Route: null } or { Probes.Losses: [.., { Ended: false }] };
            if (working is null || isDown)
            {
                // A tunnel keeps to its explicit path unless that is broken. Other schemes may not offer every path.
                var mayLeave = tunnel.Path is null || tunnel.Path.Arcs.Select(Arc.Link).Any(failed.Contains);
                if (
                    (snapshot.IsEndToEnd || plan.Scheme is LocalRepairScheme || failed.Length == 0)
                    && (mayLeave ? HasRoom(tunnel, []) : Fits(tunnel, tunnel.Path!))
                )
                {
                    yield return $"Tunnel {tunnel.Name} is down, although a path has room for it.";
                }
            }
            else if (snapshot.IsEndToEnd && tunnel.Protected && plan.Scheme.Reservation != Reservation.None)
            {
                // What no path avoids is beyond help; where one path cannot avoid all the rest, the head-end has to choose.
                var avoidable = plan
                    .Failures.Cutting(working)
                    .Select(k => plan.Failures[k])
                    .Where(failure => network.Joins(tunnel.From, tunnel.To, failed.Concat(failure.Links)))
                    .ToList();
                if (
                    avoidable.Find(failure => backup is null || failure.Cuts(backup)) is { } exposed
                    && HasRoom(tunnel, avoidable.SelectMany(failure => failure.Links))
                )
                {
                    yield return $"Tunnel {tunnel.Name} is not protected against {exposed}, although a backup has room.";
                }
            }
        }
    }

    private bool Fits(Tunnel tunnel, Route route) => route.Arcs.All(arc => Fits(tunnel, arc));

    /// <summary>Without counting on sharing or preemption, so that any scheme would have found the room.</summary>
    private bool Fits(Tunnel tunnel, int arc) =>
        !failed.Contains(Arc.Link(arc))
        && network.LinkOf(arc).Capacity is var capacity
        && (capacity is null || capacity - plan.Working[arc] - plan.Spare[arc] >= Math.Max(1, tunnel.Bandwidth));

    private bool HasRoom(Tunnel tunnel, IEnumerable<int> without)
    {
        var tabu = without.ToHashSet();
        long[] costs =
        [
            .. Enumerable
                .Range(0, network.ArcCount)
                .Select(arc => Fits(tunnel, arc) && !tabu.Contains(Arc.Link(arc)) ? 1 : PathSearch.Forbidden),
        ];
        return new PathSearch(network).Cheapest(tunnel.From, tunnel.To, costs) is not null;
    }
}
