using System.Text.Json.Nodes;
using Emulator.Experiments.Loads;
using Emulator.Experiments.Outcomes;
using Emulator.Labs;
using Emulator.Labs.Keys;
using Emulator.Model;
using Emulator.Protection.Diagnosing;

namespace Emulator.Experiments.Results;

/// <summary>The run document of docs/results.md. A virtual run's holds no wall-clock value.</summary>
internal static class RunJson
{
    public static JsonObject Of(RunResult result)
    {
        var document = WithoutGoal(result);
        if (result.Goal is { } goal)
        {
            document["goal"] = new JsonObject
            {
                ["met"] = goal.IsMet,
                ["misses"] = Json.Array(goal.Misses, Of),
                ["waived"] = Json.Array(goal.Waived, Of),
            };
        }

        return document;
    }

    private static JsonObject WithoutGoal(RunResult result) =>
        result.Findings.AddTo(
            new JsonObject
            {
                ["formatVersion"] = Json.FormatVersion,
                ["lab"] = result.Lab.Name,
                ["mode"] = result.Mode,
                ["seed"] = result.Lab.Seed,
                ["passed"] = result.Passed,
                ["violations"] = Json.Array(result.Violations, Of),
                ["settledAfterMs"] = Json.Milliseconds(result.SettledAfter),
                ["durationMs"] = Json.Milliseconds(result.Duration + result.Skipped),
                ["skippedMs"] = Json.Milliseconds(result.Skipped),
                ["probesSent"] = result.ProbesSent,
                ["control"] = new JsonObject(
                    result.Control.Select(sent =>
                        KeyValuePair.Create<string, JsonNode?>(
                            ValueKinds.WordOf(sent.Protocol),
                            new JsonObject { ["messages"] = sent.Traffic.Messages, ["bytes"] = sent.Traffic.Bytes }
                        )
                    )
                ),
                ["settled"] = PlanJson.Of(result.Settled.Plan),
                ["settledCongestion"] = Json.Array(result.SettledCongestion, each => Of(each.Arc, each.Load, result.Lab.Network)),
                ["events"] = Json.Array(result.Events, outcome => Of(outcome, result.Lab.Network)),
                ["final"] = PlanJson.Of(result.Final.Plan),
            }
        );

    public static JsonObject Of(Violation violation) => new() { ["rule"] = violation.Rule, ["message"] = violation.Message };

    public static JsonObject Of(EventResult outcome, Network network)
    {
        var document = Common(outcome, network);
        if (outcome.Event is MemberEvent some)
        {
            document["members"] = some.Members;
        }

        if (outcome.Event is ResizeEvent)
        {
            document["resized"] = outcome.NotResized is null;
        }

        if (outcome is { Unprotected: { } exposed, Aftermath: { } plan })
        {
            document["unprotected"] = Json.Array(exposed, each => new JsonObject
            {
                ["name"] = each.Tunnel.Name,
                ["because"] = plan.UnprotectedBecause(each),
            });
        }

        return document;
    }

    private static JsonObject Common(EventResult outcome, Network network) =>
        new()
        {
            ["atMs"] = Json.Milliseconds(outcome.Event.At),
            ["kind"] = outcome.Event.Kind,
            ["target"] = outcome.Event.Target,
            ["mode"] = outcome.Event is FailEvent fail
                ? fail.Silent
                    ? "silent"
                    : "carrier"
                : null,
            ["unrestored"] = outcome.Unrestored,
            ["tunnels"] = Json.Array(outcome.Tunnels, tunnel => Of(tunnel, network)),
            ["congestion"] =
                outcome.IsTrafficFollowed || !network.HasCapacities
                    ? Json.Array(outcome.Congestion, each => Of(each, network))
                    : null,
            ["loops"] = outcome.IsTrafficFollowed ? Json.Array(outcome.Loops, loop => Of(loop, network)) : null,
        };

    private static JsonObject Of(int arc, double load, Network network) =>
        new()
        {
            ["link"] = network.LinkOf(arc).Name,
            ["from"] = network.Routers[network.From(arc)].Name,
            ["peakLoad"] = Json.Mega(load),
            ["capacity"] = Json.Mega(network.CapacityOf(arc).GetValueOrDefault()),
        };

    private static JsonObject Of(Congestion congestion, Network network)
    {
        var arc = Of(congestion.Arc, congestion.PeakLoad, network);
        arc["capacity"] = Json.Mega(congestion.Capacity);
        arc["durationMs"] = Json.Milliseconds(congestion.Duration);
        arc["lostMegabits"] = Json.Mega(congestion.LostBits);
        arc["ended"] = congestion.LastingLoss == 0;
        return arc;
    }

    private static JsonObject Of(ForwardingLoop loop, Network network) =>
        new()
        {
            ["routers"] = Json.Strings(loop.Routers.Select(router => network.Routers[router].Name)),
            ["tunnels"] = Json.Strings(loop.Tunnels),
            ["durationMs"] = Json.Milliseconds(loop.Duration),
        };

    private static JsonObject Of(TunnelOutcome tunnel, Network network) =>
        new()
        {
            ["name"] = tunnel.Name,
            ["restored"] = tunnel.Restored,
            ["lostProbes"] = tunnel.LostProbes,
            ["reorderedProbes"] = tunnel.ReorderedProbes,
            ["outageMs"] = Json.Milliseconds(tunnel.Outage),
            ["detectMs"] = Json.Milliseconds(tunnel.Detect),
            ["notifyMs"] = Json.Milliseconds(tunnel.Notify),
            ["switchMs"] = Json.Milliseconds(tunnel.Switch),
            ["lostAfterMs"] = Json.Milliseconds(tunnel.LostAfter),
            ["detectedBy"] = Word(tunnel.DetectedBy),
            ["notifiedBy"] = Word(tunnel.NotifiedBy),
            ["move"] = Word(tunnel.Move),
            ["path"] = PlanJson.Links(network, tunnel.Path),
            ["endFailed"] = tunnel.EndFailed,
        };

    private static string? Word<T>(T? member)
        where T : struct, Enum => member is { } some ? ValueKinds.WordOf(some) : null;
}
