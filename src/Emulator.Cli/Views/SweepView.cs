using Emulator.Experiments.Results;
using Emulator.Model;
using Emulator.Simulation.Batches;

namespace Emulator.Cli.Views;

internal static class SweepView
{
    private const int WorstCases = 10;
    private const int BarWidth = 40;

    private static readonly int[] BoundsMs = [1, 2, 5, 10, 20, 30, 50, 100, 200, 500, 1000, int.MaxValue];

    public static void Write(SweepResult sweep, Coverage coverage)
    {
        RunView.SettledCongestion(sweep.Baseline);

        var settled = sweep.Baseline.Settled.Plan;
        PlanView.Exposed(settled, settled.Placements);
        PlanView.Protected(settled);
        if (sweep.Cases.Count > 0)
        {
            Cases(sweep);
            Outages(sweep);
        }

        var violations = sweep.AsRun.Violations;
        if (coverage.IsWhole)
        {
            VerdictView.Write(violations, sweep.Findings, "All expectations and invariants hold");
        }
        else
        {
            VerdictView.Reasons(violations, sweep.Findings);
            VerdictView.LastLine(VerdictView.OfPart(coverage, "case", violations.Count), sweep.Findings);
        }
    }

    private static void Cases(SweepResult sweep)
    {
        Terminal.Heading($"{sweep.Baseline.Lab.Name}: the worst of {Plural.Of(sweep.Cases.Count, "case")}");
        (string Heading, bool IsShown, Func<SweepCase, string> Cell)[] all =
        [
            ("Failure", true, each => each.Outcome.Event.Label),
            ("Still losing Mbit/s>", sweep.Cases.Any(each => each.LastingLoss > 0), each => RunView.Mega(each.LastingLoss)),
            ("Lost Mbit>", true, each => RunView.Mega(each.LostBits)),
            ("Tunnels hit>", true, each => $"{each.Hit.Count()}"),
            ("Not restored>", true, each => $"{each.Outcome.Unrestored}"),
            ("Worst outage ms>", true, each => each.Hit.Any() && each.Worst is null ? "down" : RunView.Milliseconds(each.Worst)),
            ("Overloaded arcs>", sweep.Cases.Any(each => each.Overloads.Count > 0), each => $"{each.Overloads.Count}"),
            ("Congested arcs>", sweep.Cases.Any(each => each.Outcome.Congestion.Count > 0), each =>
                $"{each.Outcome.Congestion.Count}"
            ),
        ];
        var columns = all.Where(column => column.IsShown).ToList();
        Terminal.Table(
            [.. columns.Select(column => column.Heading)],
            sweep.WorstFirst.Worst(WorstCases).Select(each => columns.Select(column => column.Cell(each)).ToArray())
        );
        Rows.More(sweep.Cases.Count, "cases", WorstCases);
    }

    private static void Outages(SweepResult sweep)
    {
        Terminal.Heading("Outages of restored tunnels");
        var counts = sweep.Outages.CountBy(outage => BoundsMs.First(bound => outage.TotalMilliseconds <= bound)).ToList();
        var most = counts.Select(count => count.Value).DefaultIfEmpty().Max();
        foreach (var (bound, count) in counts)
        {
            var range = bound == int.MaxValue ? "longer" : $"up to {bound} ms";
            Terminal.Line($"{range, 14} {count, 7} {new string('#', ((BarWidth * count) + most - 1) / most)}");
        }

        var spread =
            sweep.Outages.Count == 0
                ? "No outage ended."
                : $"Median {At(50)} ms, 99th percentile {At(99)} ms, longest {At(100)} ms.";
        Terminal.Line(
            $"{spread} Cases that load an arc beyond what it had booked: {sweep.Cases.Count(each => each.Overloads.Count > 0)}."
        );

        string At(int percent) => RunView.Milliseconds(sweep.Percentile(percent));
    }
}
