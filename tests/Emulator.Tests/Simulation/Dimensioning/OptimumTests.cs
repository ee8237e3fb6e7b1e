using Emulator.Labs;
using Emulator.Model;
using Emulator.Optimization.Solving;
using Emulator.Protection.Diagnosing;
using Emulator.Simulation.Dimensioning;
using Emulator.Tests.Support;

namespace Emulator.Tests.Simulation.Dimensioning;

/// <summary>
/// Holds the cost against the exact optimum: an integer program over every pair of link-disjoint paths for every tunnel. The
/// figures that it prints are those of docs/dimensioning.md.
/// </summary>
public class OptimumTests(ITestOutputHelper output)
{
    private static readonly int Networks = int.TryParse(Environment.GetEnvironmentVariable("MPLSEMU_NETWORKS"), out var many)
        ? many
        : 6;

    [Fact]
    public void TheCostIsNearTheOptimumAndNeverBelowIt()
    {
        var labs = Enumerable.Range(1, Networks).Select(RandomLab).ToList();
        var optima = labs.ConvertAll(Optimum);

        Assert.InRange(Excess(PathChoice.Planned), 0, 0.03);
        Assert.InRange(Excess(PathChoice.Scheme), 0, 0.6);

        double Excess(PathChoice paths)
        {
            var results = labs.ConvertAll(lab =>
                new Dimensioner(lab) { Paths = paths, TimeLimit = TimeSpan.FromHours(1) }.Run(
                    TestContext.Current.CancellationToken
                )
            );
            Assert.All(results, result => Assert.Equal(result.Lab.Tunnels.Count, result.After.FullyProtected));
            var excess = results
                .Zip(optima, (result, optimum) => result.Upgrades.Cost == 0 ? 0 : (result.Upgrades.Cost / optimum) - 1)
                .ToList();
            Assert.All(excess, share => Assert.True(share > -1e-6));
            output.WriteLine(
                $"{paths}: optimal on {excess.Count(share => share < 1e-6)} of {Networks}, {Math.Max(0, excess.Average()):0.0%} dearer on average, {excess.Max():0.0%} at worst"
            );
            return Math.Max(0, excess.Average());
        }
    }

    /// <summary>A ring of six with two chords, links of up to 10M, modules of 5M and 20M, and six tunnels of up to 9M.</summary>
    private static Lab RandomLab(int seed)
    {
        var random = new Random(seed);
        (int A, int B)[] ends =
        [
            .. Enumerable.Range(0, 6).Select(i => (i, (i + 1) % 6)),
            (0, random.Next(2, 5)),
            (1, random.Next(3, 6)),
        ];
        var links = ends.Select((end, i) => (end, i, price: random.Next(2, 10)))
            .Select(each => new Link($"l{each.i}", each.end.A, each.end.B)
            {
                Capacity = random.Next(11) * Units.Mega,
                Modules = [new(5 * Units.Mega, each.price), new(20 * Units.Mega, 3 * each.price)],
            });
        var network = new Network([.. Enumerable.Range(0, 6).Select(i => new Node($"r{i}"))], [.. links]);
        return new Lab(
            "random",
            network,
            [
                .. RandomDomains
                    .Tunnels(random, network, 6)
                    .Select(tunnel => tunnel with { Bandwidth = random.Next(1, 10) * Units.Mega }),
            ]
        );
    }

    private static double Optimum(Lab lab)
    {
        var network = lab.Network;
        using var program = new LinearProgram();
        List<(int Variable, double Megabits, Route Working, Route Backup)> choices = [];
        foreach (var tunnel in lab.Tunnels)
        {
            var paths = RandomDomains.Paths(network, tunnel.From, tunnel.To).ToList();
            var pairs = (
                from working in paths
                from backup in paths
                where !working.Arcs.Select(Arc.Link).Intersect(backup.Arcs.Select(Arc.Link)).Any()
                select (Variable: program.Binary(), Units.Megabits(tunnel.Bandwidth), working, backup)
            ).ToList();
            program.Exactly(1, pairs.Select(pair => (pair.Variable, 1.0)));
            choices.AddRange(pairs);
        }

        foreach (var (index, link) in network.Links.Index())
        {
            var bought = link.Modules.Select(module => (program.Whole(module.Price), -Units.Megabits(module.Capacity))).ToList();
            foreach (
                var (arc, failed) in Enumerable
                    .Range(Arc.Of(index, 0), 2)
                    .SelectMany(_ => Enumerable.Range(0, network.Links.Count), (arc, failed) => (arc, failed))
            )
            {
                // A working path stays booked while it is cut.
                var held = choices.Where(each =>
                    each.Working.Arcs.Contains(arc)
                    || (each.Backup.Arcs.Contains(arc) && each.Working.Arcs.Select(Arc.Link).Contains(failed))
                );
                program.AtMost(
                    Units.Megabits(link.Capacity!.Value),
                    held.Select(each => (each.Variable, each.Megabits)).Concat(bought)
                );
            }
        }

        var solution = program.Solve();
        Assert.Equal(SolveStatus.Optimal, solution.Status);
        return solution.Objective;
    }
}
