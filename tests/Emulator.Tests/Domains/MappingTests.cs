using Emulator.Model;
using Emulator.Optimization.Domains;
using Emulator.Protection.Domains;

namespace Emulator.Tests.Domains;

public class MappingTests
{
    [Fact]
    public void The_exact_mapping_is_never_worse_than_the_greedy_one_and_sometimes_better()
    {
        var better = 0;
        RandomDomains.ForSeeds(seed =>
        {
            var problem = Problem(seed, size: 9, new MappingRules(BackupPaths: seed & 1));
            var (exact, isOptimal) = ExactMapping.Solve(problem);
            var gap = problem.Score(GreedyMapping.Solve(problem)).Objective - problem.Score(exact).Objective;

            Assert.True(isOptimal);
            Assert.True(gap >= 0, $"the greedy mapping is better by {-gap}");
            Assert.All(exact, pair => Assert.Distinct(pair.Working));
            better += gap > 0 ? 1 : 0;
        }, count: 20);
        Assert.NotEqual(0, better);
    }

    [Fact]
    public void The_exact_mapping_equals_the_best_of_all_mappings() => RandomDomains.ForSeeds(seed =>
    {
        var problem = Problem(seed, size: 7, new MappingRules(Paths: 1));
        var all = problem.Pairs.Aggregate<(int From, int To, List<Route>), IEnumerable<PairPaths[]>>([[]], (mappings, pair) =>
            from mapping in mappings
            from path in RandomDomains.Paths(problem.Network, pair.From, pair.To, problem.Borders)
            select (PairPaths[])[.. mapping, new PairPaths(pair.From, pair.To, [path], [])]);

        Assert.Equal(all.Min(mapping => problem.Score(mapping).Objective),
            problem.Score(ExactMapping.Solve(problem).Mapping).Objective);
    }, count: 10);

    [Fact]
    public void Candidates_are_the_shortest_direct_paths_and_both_sets_are_filled() => RandomDomains.ForSeeds(seed =>
    {
        var problem = Problem(seed, size: 9, new MappingRules(Paths: 1, BackupPaths: 3));
        foreach (var ((from, to, candidates), selected) in problem.Pairs.Zip(GreedyMapping.Solve(problem)))
        {
            var direct = RandomDomains.Paths(problem.Network, from, to, problem.Borders).ToList();
            Assert.Equal(direct.Select(problem.Weight).Order().Take(4), candidates.Select(problem.Weight));
            Assert.Equal((1, Math.Min(3, direct.Count)), (selected.Working.Count, selected.Backup.Distinct().Count()));
        }
    }, count: 50);

    private static MappingProblem Problem(int seed, int size, MappingRules rules)
    {
        var random = new Random(seed);
        var network = RandomDomains.Network(random, domains: 1, size, chords: 5);
        long[] residuals = [.. network.Links.Select(_ => random.Next(5, 11))];
        return new MappingProblem(network, [0, 2, size - 3, size - 1], arc => residuals[Arc.Link(arc)], rules);
    }
}
