using System.Text.Json.Nodes;
using Emulator.Experiments.Results;
using Emulator.Router.Runtime;
using Emulator.Simulation.Checking;

namespace Emulator.Cli.Views;

/// <summary>A result in one row of a table, for <c>--vary</c>.</summary>
internal sealed record Summary(
    IReadOnlyList<Violation> Violations,
    Func<JsonObject> Document,
    params (string Heading, string Value)[] Figures
)
{
    public string Verdict =>
        Violations.Count == 0 ? "passed" : "FAILED " + string.Join(", ", Violations.Select(v => v.Rule).Distinct());

    public static Summary Of(RunResult run)
    {
        var hit = run.Events.SelectMany(outcome => outcome.Tunnels).Where(tunnel => !tunnel.EndFailed).ToList();
        var outages = hit.Where(tunnel => tunnel.Restored && tunnel.LostProbes > 0).Select(tunnel => tunnel.Outage).ToList();
        var control = run.Control.ToDictionary();
        return new Summary(
            run.Violations,
            () => RunJson.Of(run),
            ("Worst ms", RunView.Milliseconds(outages.DefaultIfEmpty().Max())),
            ("Mean ms", $"{outages.DefaultIfEmpty().Average(outage => outage.TotalMilliseconds):0.0}"),
            ("Not restored", $"{hit.Count(tunnel => !tunnel.Restored)}"),
            ("Spare Mbit/s", PlanView.Rate(run.Settled.Plan.Spare.Sum())),
            ("OSPF kB", $"{control[ControlProtocol.Ospf].Bytes / 1000:N0}"),
            ("RSVP kB", $"{control[ControlProtocol.Rsvp].Bytes / 1000:N0}"),
            ("Settled s", $"{run.SettledAfter.TotalSeconds:0.00}")
        );
    }

    public static Summary Of(SweepResult sweep) => Of(sweep.AsRun) with { Document = sweep.ToJson };

    public static Summary Of(CheckResult check) =>
        new(
            [.. check.Failed.SelectMany(seed => seed.Violations)],
            check.ToJson,
            ("Seeds", $"{check.Seeds.Count}"),
            ("Failed", $"{check.Failed.Count}"),
            ("First to fail", check.Failed is [var first, ..] ? $"{first.Seed}" : "-")
        );
}
