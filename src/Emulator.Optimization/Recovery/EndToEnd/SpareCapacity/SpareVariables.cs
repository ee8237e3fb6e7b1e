using Emulator.Model;
using Emulator.Optimization.Solving;
using Emulator.Protection.Recovery.EndToEnd.Backups;

namespace Emulator.Optimization.Recovery.EndToEnd.SpareCapacity;

/// <summary>
/// Liu's s, and the objective (9) on it, in units that keep a program's coefficients near one. A curved cost function becomes
/// straight pieces that never lie above it, so the program's bound holds for the true cost.
/// </summary>
internal sealed class SpareVariables
{
    /// <summary>A curve is exact where an arc has no more levels of capacity than this.</summary>
    private const int MostPieces = 24;

    /// <summary>With more levels of capacity than this, their number is treated as continuous.</summary>
    private const int MostLevels = 100_000;

    private readonly LinearProgram program;
    private readonly bool whole;
    private readonly long grain;
    private readonly int[] spare;

    /// <param name="whole">False for the relaxation.</param>
    public SpareVariables(LinearProgram program, BackupChoice start, bool whole)
    {
        this.program = program;
        this.whole = whole;
        var problem = start.Problem;
        var state = new BackupLayout(start).State;
        grain = problem.Grain;
        var largest = problem.Flows.Max(flow => flow.Bandwidth);
        Unit = Math.Max(grain, largest / 1000.0);
        CostUnit = start.Score.Cost > 0 ? start.Score.Cost / state.TotalSpare() * Unit : 1;
        var heaviest = problem
            .Flows.SelectMany(flow => flow.Failures.Select(k => (k, flow.Bandwidth)))
            .GroupBy(cut => cut.k)
            .Max(cuts => cuts.Sum(cut => cut.Bandwidth));
        spare =
        [
            .. Enumerable
                .Range(0, problem.Network.ArcCount)
                .Select(arc =>
                    Add(problem.Network.LinkOf(arc).Cost, Math.Min(heaviest, problem.Room(arc) ?? heaviest), state.Spare(arc))
                ),
        ];
    }

    /// <summary>The bandwidth, in bit/s, that a variable's value of 1 stands for.</summary>
    public double Unit { get; }

    /// <summary>The cost that an objective value of 1 stands for.</summary>
    public double CostUnit { get; }

    /// <summary>The values, in the starting solution, of the variables that have been added so far.</summary>
    public List<double> Start { get; } = [];

    /// <summary>The objective with every arc as full as it can be.</summary>
    public double Ceiling { get; private set; }

    public int this[int arc] => spare[arc];

    private int Add(LinkCost cost, long most, long now)
    {
        Ceiling += cost.Of(most) / CostUnit;
        if (cost is { Exponent: 1, Module: 0 })
        {
            var isGrained = Unit == grain && most / grain <= MostLevels;
            return Variable(
                cost.Price * Unit / Units.Mega / CostUnit,
                isGrained ? most / grain : most / Unit,
                now / Unit,
                isGrained
            );
        }

        // The arc buys a whole number of levels: modules, or else the grain that all bandwidths are multiples of.
        var step = cost.Module > 0 ? cost.Module : grain;
        var levels = (most + step - 1) / step;
        var level = (now + step - 1) / step;
        var used = Variable(0, most / Unit, now / Unit, false);
        var isWhole = levels <= MostLevels;
        var bought = Variable(cost.Exponent == 1 ? cost.Of(step) / CostUnit : 0, levels, level, isWhole);
        program.AtMost(0, (used, 1), (bought, -Math.Min(step, Math.Max(most, 1)) / Unit));
        if (cost.Exponent != 1)
        {
            Curve(bought, levels, level, n => cost.Of(n * step) / CostUnit, isConcave: cost.Exponent < 1);
        }

        return used;
    }

    /// <summary>One piece is chosen. Under a concave curve it is a chord; under a convex one, the first step prolonged.</summary>
    private void Curve(int bought, long levels, long level, Func<long, double> cost, bool isConcave)
    {
        List<(int, double)> chosen = [];
        List<(int, double)> amounts = [(bought, -1)];
        var pieces = Math.Min(levels, MostPieces);
        for (var piece = 0; piece < pieces; piece++)
        {
            var low = levels * piece / pieces;
            var high = levels * (piece + 1) / pieces;
            var slope = isConcave ? (cost(high) - cost(low)) / (high - low) : cost(low + 1) - cost(low);
            var isNow = level > low && level <= high;
            var choice = Variable(cost(low), 1, isNow ? 1 : 0, true);
            var beyond = Variable(slope, high - low, isNow ? level - low : 0, false);
            program.AtMost(0, (beyond, 1), (choice, low - high));
            chosen.Add((choice, 1));
            amounts.AddRange((choice, low), (beyond, 1));
        }

        program.AtMost(1, chosen);
        program.Exactly(0, amounts);
    }

    private int Variable(double cost, double most, double start, bool isWhole)
    {
        Start.Add(start);
        return whole && isWhole ? program.Whole(cost, 0, most) : program.Variable(cost, 0, most);
    }
}
