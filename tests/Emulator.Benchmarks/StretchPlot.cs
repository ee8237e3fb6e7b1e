using Emulator.Experiments;
using Emulator.Experiments.Output;
using Emulator.Labs.Reading;
using Emulator.Model;
using Emulator.Protection.Diagnosing;

namespace Emulator.Benchmarks;

/// <summary>The chart of docs/traffic-engineering.md: spare capacity against the bound on the standbys' delay. It prints the page's table too.</summary>
internal static class StretchPlot
{
    private static readonly double[] Bounds = [1, 1.1, 1.25, 1.5, 2, 3, 5];

    public static string Svg(string network)
    {
        var unbounded = Spare(network, "none");
        return Charts.Lines(
            $"{Path.GetFileNameWithoutExtension(network)}: what a bound on the standbys' delay costs",
            "max-stretch: a standby's delay over that of the quickest",
            "Spare capacity, % of working",
            [
                new ChartSeries(
                    "ssr, within the bound",
                    [.. Bounds.Select(bound => new ChartPoint(bound, Spare(network, $"{bound}")))]
                ),
                new ChartSeries(
                    "ssr, without one",
                    [new ChartPoint(Bounds[0], unbounded), new ChartPoint(Bounds[^1], unbounded)]
                ),
            ]
        );
    }

    private static double Spare(string network, string bound)
    {
        var overrides = new LabOverrides
        {
            Settings = [("", "protection.max-stretch", bound), ("", "protection.options.orders", "8")],
        };
        var plan = new LabLoader(SchemeCatalog.All) { Overrides = overrides }
            .Load(new Problems(network))
            .Plan();
        var standbys = plan.Placements.Select(placement => placement.Backup).OfType<Route>().ToList();
        var delays = standbys.ConvertAll(standby => standby.Delay(plan.Network).TotalMilliseconds);
        var share = 100.0 * plan.Spare.Sum() / plan.Working.Sum();
        Console.WriteLine(
            $"| {bound} | {share:0}% | {delays.Average():0.0} ms | {delays.Max():0.0} ms | {standbys.Max(standby => standby.Hops)} | {plan.FullyProtected} |"
        );
        return share;
    }
}
