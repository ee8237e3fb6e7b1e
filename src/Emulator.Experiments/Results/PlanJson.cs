using System.Text.Json.Nodes;
using Emulator.Labs.Keys;
using Emulator.Model;
using Emulator.Protection;
using Emulator.Protection.Loads;

namespace Emulator.Experiments.Results;

/// <summary>The plan document of docs/results.md. Bandwidth is in Mbit/s.</summary>
internal static class PlanJson
{
    public static JsonObject Of(Plan plan) =>
        new()
        {
            ["formatVersion"] = Json.FormatVersion,
            ["scheme"] = plan.Scheme.Name,
            ["against"] = ValueKinds.WordOf(plan.Failures.Against),
            ["links"] = Json.Array(Enumerable.Range(0, plan.Network.Links.Count), link =>
                Link(plan, link).WithMetric(plan, link)
            ),
            ["tunnels"] = Json.Array(plan.Placements, placement =>
                Tunnel(plan, placement).WithSegments(plan, placement).WithMultipath(plan, placement)
            ),
            ["totals"] = new JsonObject
            {
                ["working"] = Units.Megabits(plan.Working.Sum()),
                ["spare"] = Units.Megabits(plan.Spare.Sum()),
                ["spareWithoutSharing"] = Units.Megabits(plan.UnsharedSpare),
                ["cost"] = Math.Round(plan.Cost, 6),
                ["relativeBackup"] = SearchJson.Rounded(plan.RelativeBackup()),
            },
            ["search"] = SearchJson.Of(plan),
        };

    public static JsonArray? Links(Network network, Route? route) =>
        route is null ? null : Json.Strings(route.Arcs.Select(arc => network.LinkOf(arc).Name));

    private static JsonObject Link(Plan plan, int index)
    {
        var (routers, link) = (plan.Network.Routers, plan.Network.Links[index]);
        return new JsonObject
        {
            ["name"] = link.Name,
            ["ends"] = Json.Strings([routers[link.A].Name, routers[link.B].Name]),
            ["srlgs"] = Json.Strings(link.Srlgs),
            ["capacity"] = link.Capacity is { } capacity ? Units.Megabits(capacity) : null,
            ["working"] = BothArcs(plan.Working),
            ["spare"] = BothArcs(plan.Spare),
        };

        JsonArray BothArcs(IReadOnlyList<long> byArc) => Json.Array([0, 1], side => Units.Megabits(byArc[Arc.Of(index, side)]));
    }

    private static JsonObject Tunnel(Plan plan, Placement placement) =>
        new()
        {
            ["name"] = placement.Tunnel.Name,
            ["from"] = plan.Network.Routers[placement.Tunnel.From].Name,
            ["to"] = plan.Network.Routers[placement.Tunnel.To].Name,
            ["bandwidth"] = Units.Megabits(placement.Tunnel.Bandwidth),
            ["backupBandwidth"] = Units.Megabits(plan.Scheme.BackupBandwidth(placement.Tunnel)),
            ["working"] = Links(plan.Network, placement.Working),
            ["backup"] = Links(plan.Network, placement.Backup),
            ["unprotectedBecause"] = plan.UnprotectedBecause(placement),
        };
}
