using Emulator.Optimization.Solving;

namespace Emulator.Tests.Optimization.Solving;

public sealed class LinearProgramTests
{
    [Fact]
    public void EveryMethodGivesTheOptimumAndItsDuals()
    {
        foreach (var method in Enum.GetValues<Method>())
        {
            using var program = new LinearProgram();
            var (x, y) = (program.Variable(cost: 2), program.Variable(cost: 3));
            var cover = program.AtLeast(4, (x, 1), (y, 0.5), (y, 0.5));
            var limit = program.AtMost(1, (x, 1));
            var solution = program.Solve(new SolveOptions { Method = method });
            Assert.Equal(11, solution.Objective, 1e-5);
            Assert.Equal(3, solution[y], 1e-5);
            Assert.Equal(3, solution.Duals[cover], 1e-5);
            Assert.Equal(-1, solution.Duals[limit], 1e-5);
        }
    }

    [Fact]
    public void AProgramGrowsBetweenSolves()
    {
        using var program = new LinearProgram();
        var cover = program.AtLeast(3);
        program.Variable(cost: 5, inRows: [(cover, 1)]);
        Assert.Equal(15, program.Solve().Objective, 1e-6);
        var cheap = program.Variable(cost: 6, inRows: [(cover, 2)]);
        Assert.Equal(9, program.Solve().Objective, 1e-6);
        program.MakeWhole([cheap]);
        var whole = program.Solve(new SolveOptions { Start = [3, 0] });
        Assert.Equal((SolveStatus.Optimal, 11, 11), (whole.Status, Math.Round(whole.Objective, 6), Math.Round(whole.Bound, 6)));
        program.AtMost(-1, (cheap, 1));
        Assert.Equal(SolveStatus.Infeasible, program.Solve().Status);
    }

    [Fact]
    public void AStoppedSearchKeepsItsStartAndClaimsNoMoreThanItProved()
    {
        // A market-split problem, which branch and bound cannot finish.
        var random = new Random(1);
        using var program = new LinearProgram();
        int[] chosen = [.. Enumerable.Range(0, 60).Select(_ => program.Binary())];
        List<double> start = [.. chosen.Select(_ => 0.0)];
        for (var row = 0; row < 7; row++)
        {
            (int, double Weight)[] terms = [.. chosen.Select(x => (x, (double)random.Next(100)))];
            start.Add(Math.Floor(terms.Sum(term => term.Weight) / 2));
            program.Exactly(start[^1], [.. terms, (program.Variable(cost: 1), 1)]);
        }

        var solution = program.Solve(new SolveOptions { Start = [.. start], Stop = new CancellationToken(canceled: true) });
        Assert.Equal(SolveStatus.Feasible, solution.Status);
        Assert.True(solution.Bound < solution.Objective);
    }
}
