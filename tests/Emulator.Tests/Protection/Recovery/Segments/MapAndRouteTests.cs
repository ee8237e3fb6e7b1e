using Emulator.Experiments;
using Emulator.Model;
using Emulator.Protection;
using Emulator.Protection.Recovery.Segments;
using Emulator.Protection.Recovery.Segments.Domains;
using Emulator.Tests.Support;

namespace Emulator.Tests.Protection.Recovery.Segments;

public class MapAndRouteTests
{
    private static readonly SegmentRules Rules = new() { LongestWorking = 4 };

    [Fact]
    public void Theorem_5_the_cost_through_maximal_groups_equals_the_cost_over_all_routers()
    {
        var compared = 0;
        RandomDomains.ForSeeds(
            seed =>
            {
                // This planner keeps B for every inner router, so that both sides of (31) can be read from the same rows.
                var random = new Random(seed);
                var network = RandomDomains.Network(random, domains: 3, size: 10, chords: 6);
                var planner = new MapAndRoutePlanner(new FailureSet(network, Against.Nodes), Scheme(RiskGroups.Inner));
                RandomDomains.Tunnels(random, network, 40).ForEach(tunnel => planner.Add(tunnel));

                var all = Enumerable.Range(0, 3).Select(planner.Mapped.VirtualEdges).ToList();
                foreach (var edges in all)
                {
                    List<Route> paths = [.. edges.Select(planner.Mapped.PathOf)];
                    var maximal = RiskGroups.Advertised(network, paths);
                    foreach (
                        var (q, backup) in Enumerable
                            .Range(0, edges.Count)
                            .SelectMany(q => all.SelectMany(e => e).Select(backup => (q, backup)))
                    )
                    {
                        var overAll = edges[q].Risks.Max(risk => backup.Spare[risk]);
                        Assert.Equal(
                            overAll,
                            maximal
                                .Where(group => group.Paths.Contains(q))
                                .Max(group => backup.Spare[planner.Mapped.NameOf(group)])
                        );
                        compared += overAll > 0 ? 1 : 0;
                    }
                }
            },
            count: 20
        );
        Assert.InRange(compared, 100, int.MaxValue);
    }

    [Fact]
    public void Theorem_5_in_the_papers_form_holds_for_any_load_on_the_virtual_edges() =>
        RandomDomains.ForSeeds(
            seed =>
            {
                var random = new Random(seed);
                var network = RandomDomains.Network(random, domains: 1, size: 12, chords: 8);
                int[] borders = [0, 4, 8, 11];
                List<Route> paths =
                [
                    .. GreedyMapping
                        .Solve(new MappingProblem(network, borders, _ => 1, new MappingRules()))
                        .SelectMany(pair => pair.Working),
                ];
                var load = paths.ConvertAll(_ => random.Next(100));
                var nonBorder = RiskGroups
                    .Maximal(RiskGroups.OfRouters(network, paths, borders))
                    .Select(group => (int)group.Failure.Id)
                    .Except(borders);

                Assert.All(paths, q =>
                    Assert.Equal(q.Routers(network).Max(B), q.Routers(network).Intersect([.. borders, .. nonBorder]).Max(B))
                );

                int B(int router) =>
                    paths.Zip(load).Where(path => path.First.Routers(network).Contains(router)).Sum(path => path.Second);
            },
            count: 50
        );

    [Theory]
    [InlineData("map-and-route")]
    [InlineData("route-and-map")]
    [InlineData("segments")]
    public void No_failure_loads_an_arc_beyond_its_booking_and_leaving_requests_leave_nothing(string name) =>
        RandomDomains.ForSeeds(
            seed =>
            {
                var random = new Random(seed);
                var network = RandomDomains.Network(
                    random,
                    domains: 3,
                    size: 8,
                    chords: 5,
                    capacity: random.Next(2) == 0 ? null : 25
                );
                var failures = new FailureSet(network, (Against)random.Next(4));
                var scheme = (SegmentScheme)
                    SchemeCatalog
                        .Find(name)!
                        .Create(
                            new SchemeOptions(
                                new Dictionary<string, string>
                                {
                                    ["working-limit"] = $"{random.Next(6)}",
                                    ["protect"] = random.Next(4) == 0 ? "path" : "segments",
                                    ["sharing"] = random.Next(4) == 0 ? "none" : "shared",
                                    ["backup-intra-paths"] = $"{random.Next(3)}",
                                }
                            )
                        );
                var planner = scheme.Begin(failures);
                var placements = RandomDomains.Tunnels(random, network, 40).ConvertAll(planner.Add);
                var arcs = Enumerable.Range(0, network.ArcCount);

                RandomDomains.AssertHolds(
                    new Plan(scheme, failures, placements, [.. arcs.Select(planner.Working)], [.. arcs.Select(planner.Spare)])
                );
                placements.ForEach(planner.Remove);
                Assert.All(arcs, arc => Assert.Equal((0, 0), (planner.Working(arc), planner.Spare(arc))));
            },
            count: 40
        );

    [Fact]
    public void A_saturated_intra_path_is_replaced_and_keeps_its_traffic()
    {
        var network = RandomDomains.Transit(unit: 1);
        var planner = new MapAndRoutePlanner(
            new FailureSet(network, Against.Nodes),
            new MapAndRoute("", Rules, new MappingRules(Paths: 1, Threshold: 2))
        );

        var middles = Enumerable
            .Range(0, 4)
            .Select(i => planner.Add(new Tunnel($"{i}", 0, 3, 4) { Protected = false }))
            .Select(placement => placement.Working!.Routers(network).ElementAt(2))
            .ToList();

        Assert.Equal([4, 4, 5, 5], middles);
        Assert.Equal((1, 8), (planner.Refreshes, planner.Working(Arc.Of(2, 0))));
    }

    [Fact]
    public void Backups_share_only_along_an_identical_intra_path() =>
        RandomDomains.ForSeeds(
            seed =>
            {
                var random = new Random(seed);
                var network = RandomDomains.Network(random, domains: 3, size: 8, chords: 5);
                var planner = new MapAndRoutePlanner(new FailureSet(network, Against.Nodes), Scheme(RiskGroups.Advertised));
                var (mapped, layout) = (planner.Mapped, planner.Mapped.Layout);
                RandomDomains
                    .Tunnels(random, [.. Enumerable.Range(0, 3).SelectMany(layout.Borders)], 30)
                    .ForEach(tunnel => planner.Add(tunnel));

                Assert.All(Enumerable.Range(0, network.ArcCount).Where(arc => !layout.Crosses(arc)), arc =>
                    Assert.Equal(
                        mapped
                            .VirtualEdges(layout.DomainOf(network.From(arc)))
                            .Where(edge => mapped.PathOf(edge).Arcs.Contains(arc))
                            .Sum(edge => edge.Spare.Shared),
                        planner.Spare(arc)
                    )
                );
            },
            count: 10
        );

    private static MapAndRoute Scheme(Func<Network, IReadOnlyList<Route>, List<RiskGroup>> groups) =>
        new("map-and-route", Rules, new MappingRules()) { Groups = groups };
}
