using Emulator.Experiments.Output;
using Emulator.Experiments.Results;
using Emulator.Labs;
using Emulator.Web.Recording;

namespace Emulator.Web.Pages;

/// <summary>The <c>report.html</c> of a sweep: the type Sweep of Assets/types.d.ts.</summary>
internal static class SweepReport
{
    private const int MostBars = 15;

    public static string Html(SweepResult result) =>
        Page.Html(
            result.Baseline.Lab.Name,
            "sweep-report.js",
            new
            {
                Routers = ReplayDocument.Routers(result.Baseline.Lab.Network),
                Links = ReplayDocument.Links(result.Baseline.Lab.Network),
                Result = result.ToJson(),
                Cuts = result.Cases.Select(each => (each.Outcome.Event as FailEvent)?.Failure.Links ?? []),
                Charts = result.Outages.Count == 0 ? [] : new[] { Worst(result), Spread(result) },
            }
        );

    private static Chart Worst(SweepResult result) =>
        Chart.Of("The failures with the longest outages", title =>
            Charts.Bars(
                title,
                "longest outage of a restored tunnel, ms",
                [
                    .. result
                        .Cases.Where(each => each.Hit.Any(tunnel => tunnel.Restored))
                        .OrderByDescending(each => each.Worst)
                        .Take(MostBars)
                        .Select(each => new ChartBar(each.Outcome.Event.Label, each.Worst.GetValueOrDefault().TotalMilliseconds)),
                ]
            )
        );

    private static Chart Spread(SweepResult result) =>
        Chart.Of("How soon tunnels were restored", title =>
            Charts.Lines(
                title,
                "outage, ms",
                "% of restorations that took no longer",
                [
                    new ChartSeries(
                        "all failures",
                        [
                            .. result
                                .Outages.Select(
                                    (outage, rank) =>
                                        new ChartPoint(
                                            Math.Ceiling(outage.TotalMilliseconds),
                                            100.0 * (rank + 1) / result.Outages.Count
                                        )
                                )
                                .GroupBy(point => point.X, (_, same) => same.Last()),
                        ]
                    ),
                ]
            )
        );
}
