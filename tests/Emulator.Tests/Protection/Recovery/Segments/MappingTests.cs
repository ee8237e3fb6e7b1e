using Emulator.Model;
using Emulator.Optimization.Recovery.Segments;
using Emulator.Protection.Recovery.Segments.Domains;
using Emulator.Tests.Support;

namespace Emulator.Tests.Protection.Recovery.Segments;

public class MappingTests
{
    [Fact]
    public void The_exact_mapping_is_never_worse_than_the_greedy_one() =>
        RandomDomains.ForSeeds(
            seed =>
            {
                var problem = Problem(seed, size: 9, new MappingRules(BackupPaths: seed & 1));
                var (exact, isOptimal) = ExactMapping.Solve(problem);
                var gap = problem.Score(GreedyMapping.Solve(problem)).Objective - problem.Score(exact).Objective;

                Assert.True(isOptimal);
                Assert.True(gap >= 0, $"the greedy mapping is better by {-gap}");
                Assert.All(exact, pair => Assert.Distinct(pair.Working));
            },
            count: 20
        );

    [Fact]
    public void The_exact_mapping_keeps_the_first_pair_off_a_router_that_a_later_pair_cannot_avoid()
    {
        // All four borders meet at router 4. Borders 0 and 1 also have a slightly dearer way, by router 5.
        (int, int)[] ends = [(0, 4), (1, 4), (2, 4), (3, 4), (0, 5), (1, 5)];
        var network = new Network(
            [.. Enumerable.Range(0, 6).Select(i => new Node($"{i}"))],
            [.. ends.Select(link => new Link($"{link}", link.Item1, link.Item2))]
        );
        var problem = new MappingProblem(network, [0, 1, 2, 3], arc => Arc.Link(arc) < 4 ? 10 : 9, new MappingRules(Paths: 1));

        Assert.Equal(0, problem.Score(GreedyMapping.Solve(problem)).ProtectablePairs);
        Assert.Equal(2, problem.Score(ExactMapping.Solve(problem).Mapping).ProtectablePairs);
    }

    [Fact]
    public void The_exact_mapping_equals_the_best_of_all_mappings() =>
        RandomDomains.ForSeeds(
            seed =>
            {
                var problem = Problem(seed, size: 7, new MappingRules(Paths: 1));
                var all = problem.Pairs.Aggregate<(int From, int To, List<Route>), IEnumerable<PairPaths[]>>(
                    [
                        [],
                    ],
                    (mappings, pair) =>
                        from mapping in mappings
                        from path in RandomDomains.Paths(problem.Network, pair.From, pair.To, problem.Borders)
                        select (PairPaths[])[.. mapping, new PairPaths(pair.From, pair.To, [path], [])]
                );

                Assert.Equal(
                    all.Min(mapping => problem.Score(mapping).Objective),
                    problem.Score(ExactMapping.Solve(problem).Mapping).Objective
                );
            },
            count: 10
        );

    [Fact]
    public void Candidates_are_the_shortest_direct_paths_and_both_sets_are_filled() =>
        RandomDomains.ForSeeds(
            seed =>
            {
                var problem = Problem(seed, size: 9, new MappingRules(Paths: 1, BackupPaths: 3));
                foreach (var ((from, to, candidates), selected) in problem.Pairs.Zip(GreedyMapping.Solve(problem)))
                {
                    var direct = RandomDomains.Paths(problem.Network, from, to, problem.Borders).ToList();
                    Assert.Equal(direct.Select(problem.Weight).Order().Take(4), candidates.Select(problem.Weight));
                    Assert.Equal((1, Math.Min(3, direct.Count)), (selected.Working.Count, selected.Backup.Distinct().Count()));
                }
            },
            count: 50
        );

    private static MappingProblem Problem(int seed, int size, MappingRules rules)
    {
        var random = new Random(seed);
        var network = RandomDomains.Network(random, domains: 1, size, chords: 5);
        long[] residuals = [.. network.Links.Select(_ => random.Next(5, 11))];
        return new MappingProblem(network, [0, 2, size - 3, size - 1], arc => residuals[Arc.Link(arc)], rules);
    }
}
