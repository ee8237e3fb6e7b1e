using Emulator.Experiments.Outcomes;
using Emulator.Experiments.Results;

namespace Emulator.Cli.Views;

/// <summary>The end of the output of <c>run</c>, <c>sweep</c> and <c>check</c>.</summary>
internal static class VerdictView
{
    public static void Violations(IReadOnlyList<Violation> violations)
    {
        foreach (var violation in violations.Take(PlanView.MostRows))
        {
            Terminal.Line($"FAILED {violation.Rule}: {violation.Message}");
        }

        PlanView.More(violations.Count, "violations");
    }

    /// <summary>A line for each violation and each caveat.</summary>
    public static void Reasons(IReadOnlyList<Violation> violations, Findings findings)
    {
        Violations(violations);
        foreach (var limitation in findings.Limitations)
        {
            Terminal.Line($"Note: {limitation}");
        }

        foreach (var caveat in findings.Caveats)
        {
            Terminal.Line($"Caveat: {caveat.Sentence}");
        }
    }

    /// <param name="passed">What to say, without a full stop, if nothing was violated.</param>
    public static void Write(RunResult result, string passed)
    {
        Reasons(result.Violations, result.Findings);
        LastLine(result.Passed ? passed : $"FAILED with {Plural.Of(result.Violations.Count, "violation")}", result.Findings);
    }

    public static void LastLine(string verdict, Findings findings) => Terminal.Line($"{WithFindings(verdict, findings)}.");

    public static string WithFindings(string verdict, Findings findings) => string.Join("; ", Clauses(findings).Prepend(verdict));

    private static IEnumerable<string> Clauses(Findings findings)
    {
        if (findings.Unrestored > 0)
        {
            yield return $"{Plural.Of(findings.Unrestored, "tunnel")} not restored";
        }

        if (findings.Unprobed > 0)
        {
            yield return $"{Plural.Of(findings.Unprobed, "tunnel")} not probed";
        }

        if (findings.QueueDrops > 0)
        {
            yield return $"{Plural.Of(findings.QueueDrops, "control frame")} dropped by full queues";
        }
        if (findings.CongestedArcs.Count > 0)
        {
            yield return $"{Plural.Of(findings.CongestedArcs.Count, "arc")} congested"
                + (findings.CongestionBits > 0 ? $", with {RunView.Mega(findings.CongestionBits)} Mbit lost" : "");
        }

        if (!findings.IsCongestionMeasured)
        {
            yield return "congestion not measured";
        }

        if (findings.Loops > 0)
        {
            yield return Plural.Of(findings.Loops, "forwarding loop");
        }

        if (!findings.IsReliable)
        {
            yield return $"unreliable, with {Plural.Of(findings.Caveats.Count, "caveat")}";
        }
    }
}
