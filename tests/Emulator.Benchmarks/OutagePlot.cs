using Emulator.Experiments;
using Emulator.Experiments.Output;
using Emulator.Labs.Reading;
using Emulator.Model;
using Emulator.Simulation;

namespace Emulator.Benchmarks;

/// <summary>The chart of docs/processing.md: the longest measured outage against the tunnels on the link that fails.</summary>
internal static class OutagePlot
{
    private static readonly int[] Counts = [1, 250, 500, 1000, 1500, 2000];

    public static string Svg() =>
        Charts.Lines(
            "The last tunnel's outage, at 100 µs a table write",
            "Tunnels over the failed link",
            "Outage, ms",
            [Series("ssr", "flat"), Series("bypass", "flat"), Series("bypass", "hierarchical")]
        );

    private static ChartSeries Series(string scheme, string table) =>
        new($"{scheme}, {table} table", [.. Counts.Select(count => new ChartPoint(count, LongestOutage(scheme, table, count)))]);

    private static double LongestOutage(string scheme, string table, int count)
    {
        var tunnels = Enumerable.Range(0, count).Select(number => $"{{name: t{number}, from: A, to: C}}");
        var text = $$$"""
            defaults: {delay: 1ms}
            links: [[A, B], [B, C], [A, D], [D, E], [E, C]]
            tunnels: [{{{string.Join(", ", tunnels)}}}]
            protection: {scheme: {{{scheme}}}}
            processing: {model: queued, table: {{{table}}}}
            events: [{at: 1s, fail: {link: [B, C]}}]
            """;
        var result = VirtualRun.Of(new LabLoader(SchemeCatalog.All).Parse(text, new Problems("outage-plot")));
        return result.Passed && result.Findings.PassesStrictly
            ? result.Events[0].Tunnels.Max(tunnel => tunnel.Outage.TotalMilliseconds)
            : throw new InvalidOperationException($"The run of {count} tunnels under {scheme} did not pass.");
    }
}
