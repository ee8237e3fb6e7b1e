using Emulator.Experiments.Comparing;
using Emulator.Labs.Keys;
using Emulator.Model;
using Emulator.Protection;

namespace Emulator.Cli.Views;

internal static class CompareView
{
    public static void Write(ComparisonResult result)
    {
        var lab = result.Lab;
        var rows = result.Rows;
        var isRun = rows.Any(row => row.Swept is not null);
        (string Heading, bool IsShown, Func<ComparedScheme, string> Cell)[] all =
        [
            ("Scheme", true, row => row.Name),
            ("Working>", true, row => Amount(row.Working)),
            ("Spare>", true, row => Amount(row.Spare)),
            ("Cost>", lab.Network.IsPriced, row => Amount(row.Plan.Cost)),
            ("Worst order>", rows.Any(row => row.Plan.Search?.WorstOrder is not null), row =>
                Amount(row.Plan.Search?.WorstOrder)
            ),
            ("Redundancy>", true, row => $"{row.Redundancy:0.0%}"),
            ("Over LP>", rows.Any(row => row.Gap is not null), row =>
                $"{(row.Bound is { IsExact: false, Cost: > 0 } ? "≤ " : "")}{row.Gap:0.0%}"
            ),
            ("Relative backup>", rows.Any(row => row.Gain is not null), row => $"{row.RelativeBackup:0.0%}"),
            ("Gain>", rows.Any(row => row.Gain is not null), row => $"{row.Gain:0%}"),
            ("Worst ms>", isRun, row => $"{row.WorstOutage:0.0}"),
            ("Mean ms>", isRun, row => $"{row.MeanOutage:0.0}"),
            ("Not restored>", rows.Any(row => row.NotRestored > 0), row => $"{row.NotRestored}"),
            ("Hops>", true, row => $"{row.WorkingHops:0.00}"),
            ("Backup hops>", true, row => $"{row.BackupHops:0.00}"),
            ("Blocked>", true, row => $"{row.Blocked}"),
            ("Exposed>", true, row => $"{row.Exposed}"),
            ("Time>", true, row => $"{row.Time.TotalSeconds:0.00} s"),
        ];
        var columns = all.Where(column => column.IsShown).ToList();
        var against = ValueKinds.WordOf(lab.Settings.Protection.Against);
        Terminal.Heading($"{lab.Name}: {Plural.Of(lab.Tunnels.Count, "tunnel")} against {against}, in Mbit/s");
        Terminal.Table([.. columns.Select(c => c.Heading)], rows.Select(row => columns.Select(c => c.Cell(row)).ToArray()));
        var bounds = rows.Where(row => row.Bound is not null).GroupBy(row => row.Bound!.Value, row => row.Name).ToList();
        foreach (var same in bounds)
        {
            var whose = same.Count() == rows.Count ? "" : $" for the working paths of {string.Join(", ", same)}";
            Terminal.Line(
                same.Key.IsExact
                    ? $"LP bound{whose}: {Amount(same.Key.Cost)}."
                    : $"LP bound{whose}: at least {Amount(same.Key.Cost)}. The LP did not finish; --bound-limit gives it longer."
            );
        }

        foreach (var row in rows.Where(row => row.Plan.Search?.Bound is not null))
        {
            var gap = SearchReport.Gap(row.Plan.Cost, row.Plan.Search!.Bound);
            var verdict = gap switch
            {
                null => "no gap proved",
                0 => "proved optimal",
                _ => $"proven gap {gap:0.00%}",
            };
            Terminal.Line($"{row.Name}: {verdict}.");
        }

        foreach (var row in rows.Where(row => row.Swept is { Cases: [] }))
        {
            Terminal.Line($"{row.Name}: its routers did not settle, so no outage was measured.");
        }

        foreach (var row in rows.Where(row => isRun && row.Plan.Scheme.IsPlanOnly))
        {
            Terminal.Line($"{row.Name}: routers do not run it, so no outage was measured.");
        }

        if (rows.DistinctBy(row => (row.Blocked, row.Exposed)).Count() > 1)
        {
            Terminal.Line("The schemes differ in what they carry or protect, so less capacity need not be better.");
        }

        if (result.Interrupted)
        {
            var cut = rows.Where(row => row.Plan.Search is { Interrupted: true })
                .Select(row => $" {row.Name} shows its best so far.");
            Terminal.Line(
                $"Interrupted.{string.Concat(cut)}"
                    + (result.Skipped.Count > 0 ? $" Not planned: {string.Join(", ", result.Skipped)}." : "")
            );
        }
    }

    /// <summary>The schemes that repair by destination.</summary>
    public static void Repairs(ComparisonResult result)
    {
        if (result.Rows.Where(row => row.Coverage is not null).ToList() is [_, ..] rows)
        {
            Terminal.Heading("Repairs, and the spare capacity that failures need");
            Terminal.Table(
                ["Scheme", "Coverage>", "At most 1 segment>", "During repair>", "After convergence>"],
                rows.Select(row =>
                    new[]
                    {
                        row.Name,
                        $"{row.Coverage?.Share:0.0%}",
                        $"{row.Coverage?.ShortShare:0.0%}",
                        Amount(row.SpareDuringRepair),
                        Amount(row.SpareAfterConvergence),
                    }
                )
            );
        }
    }

    public static void Measured(ComparisonResult result)
    {
        Terminal.Heading("Measured: losses in the worst failure, control traffic in the mean one, and the mean router's state");
        Terminal.Table(
            [
                "Scheme",
                "Worst ms>",
                "Lost Mbit>",
                "Lasting Mbit/s>",
                "Congesting>",
                "Looping>",
                "Control kB>",
                "LSPs>",
                "Labels>",
                "LSAs>",
            ],
            from row in result.Rows
            let measured = row.Measured
            where measured is not null
            select new[]
            {
                row.Name,
                $"{row.WorstOutage:0.0}",
                Amount(measured.LostMegabits),
                Amount(measured.LastingLoss),
                $"{measured.CongestingFailures}",
                $"{measured.LoopingFailures}",
                Amount(measured.ControlKilobytes),
                Amount(measured.LspsPerRouter),
                Amount(measured.LabelsPerRouter),
                Amount(measured.LsasPerRouter),
            }
        );
        Terminal.Line("Congesting and Looping count failures.");
        if (result.Rows.Where(row => row.Measured is { IsReliable: false }).Select(row => row.Name).ToList() is [_, ..] doubtful)
        {
            Terminal.Line($"The outages of {string.Join(", ", doubtful)} have caveats, which mplsemu sweep lists.");
        }
    }

    private static string Amount(double? amount) => amount >= 100 ? $"{amount:#,0}" : $"{amount:0.##}";
}
