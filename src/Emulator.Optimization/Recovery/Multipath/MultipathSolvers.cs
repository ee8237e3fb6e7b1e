using Emulator.Optimization.Solving;
using Emulator.Protection;
using Emulator.Protection.Recovery.Multipath;

namespace Emulator.Optimization.Recovery.Multipath;

/// <summary>Adds the solvers to the multipath schemes. Only the planner has them: routers link no solver.</summary>
internal static class MultipathSolvers
{
    /// <summary>The search that gives the linear program its first rows, and a plan to fall back on.</summary>
    private const double StartEffort = 0.1;
    private const int MostNodes = 500;

    public static SchemeOption TimeLimit { get; } =
        SchemeOption.Number("time-limit", 300, 0, 1_000_000, "Seconds that the solver may take");

    public static SchemeOption ExactUpTo { get; } =
        SchemeOption.Whole(
            "exact-up-to",
            200,
            0,
            1_000_000,
            "The most choices of a path for which branch and bound follows the heuristic"
        );

    public static SchemeEntry Offer(SchemeEntry entry) =>
        entry.Create(SchemeOptions.Defaults) is not MultipathScheme { Kind: var kind }
            ? entry
            : entry with
            {
                Create = options =>
                    ((MultipathScheme)entry.Create(options)).With(problem =>
                        kind == MultipathKind.Integer ? Select(problem, options) : Split(problem, options)
                    ),
                Options =
                    kind == MultipathKind.Integer
                        ? [.. entry.Options, Goal.Effort, ExactUpTo, TimeLimit]
                        : [.. entry.Options, TimeLimit],
            };

    private static Balance Split(BalancingProblem problem, SchemeOptions options)
    {
        using var program = new BalancingProgram(problem);
        return program.Solve(PathSelection.Search(problem, StartEffort).Shares, Limit(options), new SolveOptions());
    }

    private static Balance Select(BalancingProblem problem, SchemeOptions options)
    {
        var found = PathSelection.Search(problem, options.Number(Goal.Effort));
        if (problem.Demands.Sum(demand => (long)demand.Situations.Length * (demand.Paths.Length - 1)) > options.Whole(ExactUpTo))
        {
            return found;
        }

        using var program = new BalancingProgram(problem);
        program.MakeWhole();
        return program.Solve(found.Shares, Limit(options), new SolveOptions { NodeLimit = MostNodes });
    }

    private static TimeSpan Limit(SchemeOptions options) => TimeSpan.FromSeconds(options.Number(TimeLimit));
}
