using System.Text.Json.Nodes;
using Emulator.Protection;
using Emulator.Protection.Recovery.Segments;

namespace Emulator.Experiments.Results;

internal static class SegmentJson
{
    /// <summary>Adds the field <c>segments</c> to a plan's tunnel, where the scheme has any.</summary>
    public static JsonObject WithSegments(this JsonObject tunnel, Plan plan, Placement placement)
    {
        if (plan.Scheme is IPiecewiseScheme)
        {
            tunnel["segments"] = Json.Array(placement.Segments, segment => new JsonObject
            {
                ["head"] = Router(segment.Head),
                ["tail"] = Router(segment.Tail),
                ["working"] = Links(segment.Head, segment.Tail),
                ["switchesFor"] = Links(segment.Head, segment.Until),
                ["backup"] = PlanJson.Links(plan.Network, segment.Backup),
            });
        }

        return tunnel;

        string Router(int position) => plan.Network.Routers[placement.Working!.Routers(plan.Network).ElementAt(position)].Name;

        JsonArray Links(int from, int to) =>
            Json.Strings(placement.Working!.Arcs[from..to].Select(arc => plan.Network.LinkOf(arc).Name));
    }
}
