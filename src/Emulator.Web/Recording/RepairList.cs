using Emulator.Experiments.Results;
using Emulator.Experiments.Running;
using Emulator.Model;
using Emulator.Protection;

namespace Emulator.Web.Recording;

/// <summary>The repairs along the tunnels' paths in the settled network, with their P-spaces and Q-spaces.</summary>
internal static class RepairList
{
    /// <summary>Each repair lists up to all routers twice, so a large network shows those of its first tunnels.</summary>
    private const int MostRoutersListed = 200_000;

    public static IEnumerable<object> Of(Plan plan)
    {
        var byHop = (plan.Repairs ?? []).ToLookup(repair => (repair.Arc, repair.Destination));
        var uses =
            from placement in plan.Placements
            from hop in Hops(plan.Network, placement)
            from repair in byHop[hop]
            select (Repair: repair, placement.Tunnel.Name);
        var shown = uses.GroupBy(use => use.Repair, use => use.Name)
            .Take(MostRoutersListed / plan.Network.Routers.Count)
            .ToList();
        if (plan.Schemes.FirstOrDefault(each => each.Family.RepairsByDestination) is not { } scheme)
        {
            return [];
        }

        return shown.Zip(FamilyAnalysis.Of(scheme).Spaces(plan, scheme, shown.Select(same => same.Key)), (same, spaces) => new
            {
                same.Key.Arc,
                same.Key.Destination,
                Tunnels = same.ToList(),
                Protects = same.Key.Protects.AsProtection(),
                Path = same.Key.Path?.Arcs,
                same.Key.Segments,
                same.Key.WhyNone,
                spaces.P,
                spaces.Q,
            });
    }

    /// <summary>Each arc of the working path, with the end of the segment that is active on it.</summary>
    private static IEnumerable<(int Arc, int Destination)> Hops(Network network, Placement placement)
    {
        var active = 0;
        foreach (var arc in (placement.Working?.Arcs ?? []).TakeWhile(_ => active < placement.SegmentList.Count))
        {
            var end = placement.SegmentList[active].To;
            yield return (arc, end);
            active += network.To(arc) == end ? 1 : 0;
        }
    }
}
