using Emulator.Experiments.Outcomes;
using Emulator.Experiments.Results;
using Emulator.Model;
using Emulator.Simulation.Batches;

namespace Emulator.Cli.Views;

/// <summary>The end of the output of <c>run</c>, <c>sweep</c> and <c>check</c>.</summary>
internal static class VerdictView
{
    public static void Violations(IReadOnlyList<Violation> violations)
    {
        foreach (var violation in violations.Worst())
        {
            Terminal.Line($"FAILED {violation.Rule}: {violation.Message}");
        }

        Rows.More(violations.Count, "violations");
    }

    /// <summary>A line for each violation and each caveat.</summary>
    public static void Reasons(IReadOnlyList<Violation> violations, Findings findings)
    {
        Violations(violations);
        foreach (var limitation in findings.Limitations.Worst())
        {
            Terminal.Line($"Note: {limitation}");
        }

        Rows.More(findings.Limitations.Count, "notes");

        foreach (var caveat in findings.Caveats)
        {
            Terminal.Line($"Caveat: {caveat.Sentence}");
        }
    }

    /// <param name="passed">What to say, without a full stop, if nothing was violated.</param>
    public static void Write(IReadOnlyList<Violation> violations, Findings findings, string passed)
    {
        Reasons(violations, findings);
        LastLine(violations.Count == 0 ? passed : $"FAILED with {Plural.Of(violations.Count, "violation")}", findings);
    }

    /// <summary>In words that a script cannot take for the verdict on the whole.</summary>
    public static string OfPart(Coverage coverage, string noun, int violations)
    {
        var part =
            (coverage.Shard == Shard.Whole ? "" : $"shard {coverage.Shard}, ")
            + $"{(coverage.IsInterrupted ? "interrupted after " : "")}{coverage.Played:N0} of {Plural.Of(coverage.Cases, noun)}";
        return violations == 0
            ? $"No violation so far ({part})"
            : $"FAILED with {Plural.Of(violations, "violation")} so far ({part})";
    }

    public static void LastLine(string verdict, Findings findings) => Terminal.LastLine($"{WithFindings(verdict, findings)}.");

    public static string WithFindings(string verdict, Findings findings) => string.Join("; ", Clauses(findings).Prepend(verdict));

    private static string Congestion(Findings findings)
    {
        var (lost, losing) = findings.WorstCongestionBits is { } worst
            ? ($"up to {RunView.Mega(worst)} Mbit lost in one case", $"up to {RunView.Mega(findings.LastingCongestion)}")
            : ($"{RunView.Mega(findings.CongestionBits)} Mbit lost", RunView.Mega(findings.LastingCongestion));
        return $"{Plural.Of(findings.CongestedArcs.Count, "arc")} congested"
            + (findings.CongestionBits > 0 ? $", with {lost}" : "")
            + (findings.LastingCongestion > 0 ? $", and still losing {losing} Mbit/s" : "");
    }

    private static IEnumerable<string> Clauses(Findings findings)
    {
        if (findings.Unrestored > 0)
        {
            // Over several cases, one tunnel can be counted in each.
            yield return $"{Plural.Of(findings.Unrestored, findings.WorstCongestionBits is null ? "tunnel" : "outage")} not restored";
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
            yield return Congestion(findings);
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
