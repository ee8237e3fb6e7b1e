using Emulator.Optimization.Recovery.Segments;
using Emulator.Protection;
using Emulator.Protection.Paths;
using Emulator.Protection.Recovery.Segments;
using Emulator.Protection.Recovery.Segments.Domains;

namespace Emulator.Experiments.Recovery.Segments;

/// <summary>The figures of Truong's section 6 that a plan, and the mapping under it, show at one moment.</summary>
internal static class DomainMeasures
{
    /// <summary>Working and spare capacity over that of unprotected paths of fewest hops, less one (6.3).</summary>
    public static double? Overhead(Plan plan)
    {
        var search = new PathSearch(plan.Network);
        long[] hops = [.. Enumerable.Repeat(1L, plan.Network.ArcCount)];
        var least = plan
            .Placements.Select(placement => placement.Tunnel)
            .Sum(tunnel => (double)tunnel.Bandwidth * search.Cheapest(tunnel.From, tunnel.To, hops)!.Hops);
        return least > 0 ? ((plan.Working.Sum() + plan.Spare.Sum()) / least) - 1 : null;
    }

    /// <summary>The share of the tunnels that needed no segment longer than the scheme's soft limits.</summary>
    public static double? WithinLimits(Plan plan) =>
        plan is { Scheme: SegmentScheme { Rules: var rules }, Placements.Count: > 0 }
            ? plan.Placements.Average(placement =>
                placement.Segments.All(segment =>
                    segment.Tail - segment.Head <= rules.LongestWorking && segment.Backup.Hops <= rules.LongestBackup
                )
                    ? 1
                    : 0
            )
            : null;

    /// <summary>One of the counts of tables 3 and 4, over all domains.</summary>
    public static double? Groups(MappedNetwork? mapped, Func<GroupCounts, int> count) =>
        mapped?.Layout is { Names.Count: > 1 } layout
            ? Domains(layout)
                .Sum(domain =>
                    count(
                        RiskGroups.Count(
                            layout.Network,
                            [.. mapped.VirtualEdges(domain).Select(mapped.PathOf)],
                            layout.Borders(domain)
                        )
                    )
                )
            : null;

    /// <summary>
    /// Sums over the edges that are flooded to every router: the overlay's or, where domains are ignored, every arc.
    /// </summary>
    public static double? Flooded(MappedNetwork? mapped, Func<Edge, int> size) =>
        mapped?.Layout is { } layout
            ? Domains(layout)
                .SelectMany(mapped.VirtualEdges)
                .Concat(
                    Enumerable
                        .Range(0, layout.Network.ArcCount)
                        .Where(arc => layout.Names.Count == 1 || layout.Crosses(arc))
                        .Select(mapped.EdgeOf)
                )
                .Sum(size)
            : null;

    /// <summary>
    /// By what share the greedy objective (7) exceeds the integer program's, if all domains were mapped now (table 2).
    /// </summary>
    public static double? MappingGap(Plan plan, MappedNetwork? mapped, CancellationToken stop)
    {
        if (plan.Scheme is not MapAndRoute scheme || mapped?.Layout is not { } layout)
        {
            return null;
        }

        var excess = 0.0;
        var total = 0.0;
        foreach (var domain in Domains(layout))
        {
            stop.ThrowIfCancellationRequested();
            var problem = new MappingProblem(
                layout.Network,
                layout.Borders(domain),
                arc => layout.IsInside(arc, domain) ? mapped.Residual(arc) : null,
                scheme.Mapping
            );

            // Each domain's objective has a scale of its own.
            var greedy = problem.Score(GreedyMapping.Solve(problem));
            var exact = problem.Score(ExactMapping.Solve(problem).Mapping);
            excess += (double)(greedy.Objective - exact.Objective) / problem.Scale;
            total += Math.Abs((double)exact.Objective / problem.Scale);
        }

        return total > 0 ? excess / total : null;
    }

    private static IEnumerable<int> Domains(DomainLayout layout) => Enumerable.Range(0, layout.Names.Count);
}
