namespace Emulator.Optimization.Solving;

/// <summary>How a program without integer variables is solved. One that has any takes branch and cut.</summary>
internal enum Method
{
    /// <summary>Starts from the last solve's basis, which suits programs that grow between solves.</summary>
    Simplex,

    /// <summary>Also starts from the last basis, and is quicker when only variables were added.</summary>
    PrimalSimplex,

    /// <summary>Often much quicker on a large, degenerate program that is solved once.</summary>
    InteriorPoint,

    /// <summary>Skips the step to a vertex: the solution lies amid the optimal ones.</summary>
    InteriorPointOnly,
}

/// <summary>The solver has one thread and a fixed seed, so only the time limit and <see cref="Stop"/> can vary a result.</summary>
internal sealed record SolveOptions
{
    public Method Method { get; init; }

    public TimeSpan? TimeLimit { get; init; }

    /// <summary>A limit on branch and bound that, unlike time, ends at the same point on every machine.</summary>
    public int? NodeLimit { get; init; }

    /// <summary>Branch and bound ends when the bound is within this share of the best solution.</summary>
    public double RelativeGap { get; init; }

    /// <summary>A feasible value for every variable, from which branch and bound starts.</summary>
    public double[]? Start { get; init; }

    public CancellationToken Stop { get; init; }

    /// <summary>Further options of HiGHS, by its own names. They stay set for the program's later solves.</summary>
    public IReadOnlyList<(string Name, string Value)> Tuning { get; init; } = [];
}

internal enum SolveStatus
{
    Optimal,

    /// <summary>Stopped early, with a solution.</summary>
    Feasible,
    Infeasible,
    Unbounded,

    /// <summary>Stopped early, with none.</summary>
    Unknown,
}

/// <param name="Bound">No solution costs less; negative infinity when nothing was proved.</param>
/// <param name="Values">By variable.</param>
/// <param name="Duals">By row, for an optimal linear program: what raising the row's limit by one adds to the objective.</param>
internal sealed record Solution(SolveStatus Status, double Objective, double Bound, double[] Values, double[] Duals)
{
    public bool Found => Status is SolveStatus.Optimal or SolveStatus.Feasible;

    public double this[int variable] => Values[variable];

    public bool IsSet(int binary) => Values[binary] > 0.5;
}
