using System.Numerics;
using Emulator.Model;

namespace Emulator.Labs.Import;

/// <summary>
/// Fits IS-IS's metrics of 24 bits into the 16 of our routers' OSPF. Tunnels still go by the exact ones, as TE metrics.
/// </summary>
internal static class WideMetrics
{
    private const int MostMetric = 65534;

    public static void Fit(List<LinkDraft> links, Problems problems)
    {
        List<int> metrics =
        [
            .. links.SelectMany(link => new[] { link.Metric ?? 1, link.Reverse?.Metric ?? link.Metric ?? 1 }).Order(),
        ];
        if (metrics is not [.., > MostMetric and var largest])
        {
            return;
        }

        // A few large metrics mark links of last resort, and scaling by them would make all others equal.
        var common = (int)
            metrics.Aggregate(BigInteger.Zero, (divisor, metric) => BigInteger.GreatestCommonDivisor(divisor, metric));
        var isExact = largest / common <= MostMetric;
        var divisor = isExact ? common : Math.Max(1, Math.Ceiling(metrics[metrics.Count / 2] / (MostMetric / 64.0)));
        problems.Warn(
            0,
            $"Metrics reach {largest:N0}, and OSPF's end at {MostMetric:N0}. Tunnels go by the file's metrics; "
                + (
                    isExact
                        ? $"IP routes go by those divided by {divisor}, which gives the same paths."
                        : $"IP routes go by those divided by {divisor}, rounded and capped, and may differ."
                )
        );
        for (var i = 0; i < links.Count; i++)
        {
            var link = links[i];
            var reverse = link.Reverse is null
                ? null
                : link.Reverse with
                {
                    Metric = link.Reverse.Metric ?? link.Metric,
                    TeMetric = link.Reverse.TeMetric ?? link.TeMetric,
                };
            links[i] = Scaled(link with { Reverse = reverse is null ? null : Scaled(reverse, link.Te) }, link.Te);
        }

        T Scaled<T>(T arc, bool hasTe)
            where T : DirectionDraft =>
            arc with
            {
                Metric = (int)Math.Clamp(Math.Round((arc.Metric ?? 1) / divisor), 1, MostMetric),
                TeMetric = hasTe ? arc.TeMetric ?? (uint)(arc.Metric ?? 1) : null,
            };
    }
}
