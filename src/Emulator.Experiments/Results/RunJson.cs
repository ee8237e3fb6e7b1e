using System.Text.Json.Nodes;
using Emulator.Labs;
using Emulator.Labs.Keys;
using Emulator.Model;

namespace Emulator.Experiments.Results;

/// <summary>The run document of docs/results.md. A virtual run's holds no wall-clock value.</summary>
internal static class RunJson
{
    public static JsonObject Of(RunResult result) =>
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
                ["durationMs"] = Json.Milliseconds(result.Duration),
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
                ["events"] = Json.Array(result.Events, outcome => Of(outcome, result.Lab.Network)),
                ["final"] = PlanJson.Of(result.Final.Plan),
            }
        );

    public static JsonObject Of(Violation violation) => new() { ["rule"] = violation.Rule, ["message"] = violation.Message };

    public static JsonObject Of(EventResult outcome, Network network) =>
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
            ["detectedBy"] = Word(tunnel.DetectedBy),
            ["notifiedBy"] = Word(tunnel.NotifiedBy),
            ["move"] = Word(tunnel.Move),
            ["path"] = PlanJson.Links(network, tunnel.Path),
            ["endFailed"] = tunnel.EndFailed,
        };

    private static string? Word<T>(T? member)
        where T : struct, Enum => member is { } some ? ValueKinds.WordOf(some) : null;
}
