using Emulator.Labs;
using Emulator.Model;
using Emulator.Optimization.Domains;
using Emulator.Protection;
using Emulator.Protection.Domains;
using Emulator.Protection.Segments;

namespace Emulator.Experiments.Domains;

/// <summary>What to measure. A limit of zero is none.</summary>
internal sealed record DomainStudySettings(IReadOnlyList<int> WorkingLimits, IReadOnlyList<int> BackupLimits, int Arrivals,
    double Holding);

/// <param name="Dynamic">Null when no link has a capacity, so that nothing but a limit could block.</param>
internal sealed record RoutingRow(string Approach, int WorkingLimit, int BackupLimit, IncrementalResult Incremental,
    DynamicResult? Dynamic);

/// <summary>One domain's mapping while the network is empty, as in Truong's tables 2 to 4.</summary>
internal sealed record MappingRow(
    string Domain, int Routers, int Borders, int IntraPaths, GroupCounts Groups, MappingScore Greedy, MappingScore Exact,
        bool IsOptimal)
{
    /// <summary>By what share of its magnitude the greedy objective exceeds the exact one.</summary>
    public double Gap => Exact.Objective == 0 ? 0 : (double)(Greedy.Objective - Exact.Objective) / Math.Abs(Exact.Objective);
}

/// <summary>What is flooded once all requests are placed: edges, and the cells of their rows that are not zero.</summary>
internal sealed record StateRow(string Scope, int Edges, int Cells);

/// <summary>The experiments of Truong's section 6 on one lab, whose tunnels are the requests.</summary>
internal sealed record DomainStudy(IReadOnlyList<MappingRow> Mappings, IReadOnlyList<RoutingRow> Routing,
    IReadOnlyList<StateRow> State)
{
    private const string FullKnowledge = "full-knowledge";

    public static DomainStudy Of(Lab lab, DomainStudySettings settings, CancellationToken stop = default)
    {
        var (failures, layout) = (lab.Failures(), new DomainLayout(lab.Network));
        var options = new SchemeOptions(lab.Settings.Protection.Options);
        var mapping = MappingRules.From(options);
        var isLimited = lab.Network.Links.Any(link => link.Capacity is not null);
        var points =
            from working in settings.WorkingLimits
            from backup in settings.BackupLimits
            from approach in Approaches(mapping)
            select (approach, working, backup);
        RoutingRow[] routing = [.. points.ToArray().AsParallel().AsOrdered().WithCancellation(stop).Select(point =>
        {
            var rules = SegmentRules.From(options) with { LongestWorking = Limit(point.working),
                LongestBackup = Limit(point.backup) };
            return new RoutingRow(point.approach.Name, point.working, point.backup,
                RoutingStudy.Incremental(point.approach.Create(rules with { HardLimits = false }), failures, lab.Tunnels, stop),
                isLimited
                    ? RoutingStudy.Dynamic(point.approach.Create(rules with { HardLimits = true }), failures, lab.Tunnels,
                        (settings.Arrivals, settings.Holding, lab.Seed), stop)
                    : null);
        })];
        return new DomainStudy([.. Enumerable.Range(0, layout.Names.Count).Select(domain => Map(layout, domain, mapping))],
            routing,
            [.. Flooded(layout, Last(MapAndRoute.Entry.Name), Last(FullKnowledge))]);

        static int Limit(int links) => links == 0 ? EdgeGraph.AnyLength : links;

        MappedNetwork Last(string approach) =>
            ((MapAndRoutePlanner)routing.Last(row => row.Approach == approach).Incremental.Planner).Mapped;
    }

    private static (string Name, Func<SegmentRules, SegmentScheme> Create)[] Approaches(MappingRules mapping) =>
    [
        (MapAndRoute.Entry.Name, rules => new MapAndRoute(MapAndRoute.Entry.Name, rules, mapping)),
        (RouteAndMap.Entry.Name, rules => new RouteAndMap(rules)),
        ("no-sharing", rules => new MapAndRoute(MapAndRoute.Entry.Name, rules with { Shared = false }, mapping)),
        (FullKnowledge, rules => new MapAndRoute(MapAndRoute.SegmentsEntry.Name, rules, mapping) { IsFlat = true }),
    ];

    private static MappingRow Map(DomainLayout layout, int domain, MappingRules rules)
    {
        var (network, borders) = (layout.Network, layout.Borders(domain));
        var problem = new MappingProblem(
            network, borders, arc => layout.IsInside(arc, domain) ? network.LinkOf(arc).Capacity ?? NetworkState.Unlimited
                : null, rules);
        var (greedy, (exact, isOptimal)) = (GreedyMapping.Solve(problem), ExactMapping.Solve(problem));
        List<Route> paths = [.. greedy.SelectMany(pair => pair.Selected).Select(selected => selected.Path)];
        return new MappingRow(layout.Names[domain], layout.Routers(domain).Length, borders.Length, paths.Count,
            RiskGroups.Count(network, paths, borders), problem.Score(greedy), problem.Score(exact), isOptimal);
    }

    private static IEnumerable<StateRow> Flooded(DomainLayout layout, MappedNetwork mapped, MappedNetwork flat)
    {
        var (arcs, domains) = (Enumerable.Range(0, layout.Network.ArcCount), Enumerable.Range(0, layout.Names.Count));
        yield return Row("flat flooding, to every router", arcs.Select(flat.EdgeOf));
        yield return Row("overlay, to every router", domains.SelectMany(mapped.VirtualEdges)
            .Concat(arcs.Where(layout.Crosses).Select(mapped.EdgeOf)));
        yield return domains.Select(domain => Row("largest domain, within itself", arcs.Where(arc => layout.IsInside(arc, domain))
            .Select(mapped.EdgeOf)))
            .MaxBy(row => row.Edges)!;

        static StateRow Row(string scope, IEnumerable<Edge> edges) =>
            new(scope, edges.Count(), edges.Sum(edge => edge.Spare.Count));
    }
}
