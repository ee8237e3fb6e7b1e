using Emulator.Experiments.Comparing;
using Emulator.Experiments.Studies;
using Emulator.Labs;
using Emulator.Labs.Keys;

namespace Emulator.Web.Pages;

/// <summary>The <c>report.html</c> of a comparison and of a study: the type TableReport of Assets/types.d.ts.</summary>
internal static class TableReports
{
    public static string Html(ComparisonResult result)
    {
        var rows = result.Rows.OrderBy(row => (row.Blocked, row.Exposed, row.Plan.Cost)).ToList();
        var sheet = new Sheet(
            "Schemes, the best first",
            "Ranked by tunnels blocked, then by tunnels exposed, then by what the spare capacity costs. "
                + "The LP bound is for each scheme's own working paths.",
            [
                "Scheme",
                "Working, Mbit/s",
                "Spare, Mbit/s",
                "Cost",
                "Redundancy, %",
                "Over the LP bound, %",
                "Working hops",
                "Backup hops",
                "Blocked",
                "Exposed",
                "Time, s",
                "Relative backup, %",
                "Gain over ssp, %",
                "Worst outage, ms",
                "Mean outage, ms",
            ],
            rows.Select(row =>
                new object?[]
                {
                    row.Name,
                    row.Working,
                    row.Spare,
                    result.Lab.Network.IsPriced ? row.Plan.Cost : null,
                    Percent(row.Redundancy),
                    row.Bound is { IsExact: false } && Percent(row.Gap) is { } most
                        ? new { Sort = most, Show = $"≤ {most}" }
                        : Percent(row.Gap),
                    Rounded(row.WorkingHops, 2),
                    Rounded(row.BackupHops, 2),
                    row.Blocked,
                    row.Exposed,
                    row.Time.TotalSeconds,
                    Percent(row.RelativeBackup),
                    Percent(row.Gain),
                    Rounded(row.WorstOutage, 1),
                    Rounded(row.MeanOutage, 1),
                }
            ),
            [
                new Chart("Redundancy by scheme", result.Bars()),
                new Chart("Redundancy against planning time", result.Tradeoff()),
                .. result.Restoration() is { } svg ? [new Chart("Capacity against restoration time", svg)] : Array.Empty<Chart>(),
            ]
        );
        return Html(result.Lab, $"{result.Lab.Tunnels.Count:N0} tunnels", result.Interrupted, [sheet]);
    }

    public static string Html(StudyResult result) =>
        Html(
            result.Lab,
            $"{ValueKinds.WordOf(result.Lab.Study.Arrivals)} arrivals, {result.Lab.Study.Seeds} runs of each scheme and load",
            result.Interrupted,
            result.Measures.Select((measure, m) => SheetOf(result, measure, m))
        );

    private static Sheet SheetOf(StudyResult result, Measure measure, int m)
    {
        var first = result.Points.Count > 0 ? result.Points[0].Scheme : "";
        return new Sheet(
            measure.IsShare ? $"{measure.Label} (%)" : measure.Label,
            $"± is half a 95% confidence interval. Every scheme met the same requests, so it differs from {first} where the "
                + "difference is larger than its own ±.",
            [result.LoadLabel, "Scheme", "Runs", "Mean", "±", $"Less {first}", "± of that"],
            result
                .Points.OrderBy(point => (point.Load, point[m]?.Mean))
                .Select(point =>
                    new object?[]
                    {
                        point.Load,
                        point.Scheme,
                        point.Finished,
                        Scaled(point[m]?.Mean),
                        Scaled(point[m]?.Margin),
                        Scaled(result.VersusFirst(point, m)?.Mean),
                        Scaled(result.VersusFirst(point, m)?.Margin),
                    }
                ),
            [new Chart(measure.Label, StudyReport.Chart(result, m))]
        );

        double? Scaled(double? value) => Rounded(measure.IsShare ? 100 * value : value, 2);
    }

    private static string Html(Lab lab, string about, bool interrupted, IEnumerable<Sheet> sheets) =>
        Page.Html(
            lab.Name,
            "table-report.js",
            new
            {
                lab.Name,
                About = $"{lab.Network.Routers.Count:N0} routers, {lab.Network.Links.Count:N0} links; {about}; "
                    + $"against {ValueKinds.WordOf(lab.Settings.Protection.Against)}; seed {lab.Seed}",
                Interrupted = interrupted,
                Sheets = sheets,
            }
        );

    private static double? Percent(double? share) => Rounded(100 * share, 1);

    private static double? Rounded(double? value, int digits) =>
        value is { } some && double.IsFinite(some) ? Math.Round(some, digits) + 0.0 : null;

    private sealed record Sheet(string Heading, string Note, string[] Columns, IEnumerable<object?[]> Rows, Chart[] Charts);
}
