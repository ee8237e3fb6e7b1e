using System.Text.Json.Nodes;
using Emulator.Labs.Keys;
using Emulator.Model;
using Emulator.Protection;

namespace Emulator.Experiments.Results;

/// <summary>What a plan document gains where routers repair by destination.</summary>
internal static class RepairJson
{
    public static JsonObject WithRepairs(this JsonObject document, Plan plan)
    {
        if (plan.Repairs is not { } repairs)
        {
            return document;
        }

        var coverage = RepairCoverage.Of(repairs);
        document["repairs"] = Json.Array(repairs, repair => Of(plan.Network, repair));
        document["coverage"] = new JsonObject
        {
            ["nextHops"] = coverage.NextHops,
            ["repaired"] = coverage.Repaired,
            ["atMostOneSegment"] = coverage.Short,
        };
        if (plan.SpareByPhase is { } spare && document["totals"] is { } totals)
        {
            totals["spareDuringRepair"] = Units.Megabits(spare.DuringRepair);
            totals["spareAfterConvergence"] = Units.Megabits(spare.AfterConvergence);
        }

        foreach (
            var (placement, tunnel) in plan
                .Placements.Zip(document["tunnels"]!.AsArray())
                .Where(each => plan.SchemeOf(each.First).Family.RepairsByDestination)
        )
        {
            tunnel!["segmentList"] = Segments(plan.Network, placement.SegmentList);
            if (placement.Unrepaired is { } unrepaired)
            {
                tunnel["unrepaired"] = Json.Strings(unrepaired.Select(k => $"{plan.Failures[k]}"));
            }
        }

        return document;
    }

    private static JsonObject Of(Network network, Repair repair) =>
        new()
        {
            ["router"] = network.Routers[network.From(repair.Arc)].Name,
            ["destination"] = network.Routers[repair.Destination].Name,
            ["link"] = network.LinkOf(repair.Arc).Name,
            ["protects"] = repair.Protects.AsProtection(),
            ["avoidsSrlgs"] = repair.AvoidsSrlgs,
            ["path"] = PlanJson.Links(network, repair.Path),
            ["segments"] = Segments(network, repair.Segments),
            ["unprotectedBecause"] = repair.WhyNone,
        };

    /// <summary>What a repair protects, as operators say it.</summary>
    public static string AsProtection(this FailureScope scope) =>
        scope == FailureScope.Router ? "node" : ValueKinds.WordOf(scope);

    private static JsonArray Segments(Network network, IEnumerable<Sid> segments) =>
        Json.Array(segments, segment =>
            segment.Over is { } arc
                ? new JsonObject { ["adjacency"] = network.LinkOf(arc).Name, ["from"] = network.Routers[network.From(arc)].Name }
                : new JsonObject { ["node"] = network.Routers[segment.To].Name }
        );
}
