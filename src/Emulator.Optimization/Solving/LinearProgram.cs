using System.Globalization;

namespace Emulator.Optimization.Solving;

/// <summary>
/// A linear or mixed-integer program to minimise. Variables and rows are numbered from zero, and more of both may be added
/// between solves. Keep coefficients near one: count in Mbit/s or in tunnels, not in bit/s.
/// </summary>
internal sealed class LinearProgram : IDisposable
{
    private const double Infinity = double.PositiveInfinity;

    private readonly nint highs = Highs.Create();

    // What was added since the last solve: the solver rebuilds its matrix at each addition, so it gets them all at once.
    private readonly List<Line> columns = [];
    private readonly List<Line> rows = [];
    private readonly List<int> integers = [];
    private bool disposed;

    public LinearProgram()
    {
        Set("output_flag", "false");
        Set("threads", 1);
    }

    public int VariableCount { get; private set; }

    public int RowCount { get; private set; }

    /// <param name="inRows">Its coefficients in rows that exist already.</param>
    public int Variable(
        double cost = 0,
        double lower = 0,
        double upper = Infinity,
        IEnumerable<(int Row, double Coefficient)>? inRows = null
    )
    {
        var column = new Line(lower, upper, [], cost);
        var firstNew = RowCount - rows.Count;
        foreach (var (row, coefficient) in inRows ?? [])
        {
            (row < firstNew ? column : rows[row - firstNew]).Terms.Add((row < firstNew ? row : VariableCount, coefficient));
        }

        columns.Add(column);
        return VariableCount++;
    }

    public int Whole(double cost = 0, double lower = 0, double upper = Infinity)
    {
        integers.Add(Variable(cost, lower, upper));
        return integers[^1];
    }

    public int Binary(double cost = 0) => Whole(cost, 0, 1);

    /// <summary>From the next solve on, these variables take whole values only.</summary>
    public void MakeWhole(IEnumerable<int> variables) => integers.AddRange(variables);

    /// <summary>A variable may appear in several terms, which add up.</summary>
    public int Row(double lower, double upper, params IEnumerable<(int Variable, double Coefficient)> terms)
    {
        rows.Add(new Line(lower, upper, [.. terms]));
        return RowCount++;
    }

    public int AtMost(double limit, params IEnumerable<(int Variable, double Coefficient)> terms) => Row(-Infinity, limit, terms);

    public int AtLeast(double limit, params IEnumerable<(int Variable, double Coefficient)> terms) => Row(limit, Infinity, terms);

    public int Exactly(double value, params IEnumerable<(int Variable, double Coefficient)> terms) => Row(value, value, terms);

    public void SetBounds(int variable, double lower, double upper)
    {
        Flush();
        Check(Highs.SetBounds(highs, variable, lower, upper), "bounds");
    }

    public void SetCost(int variable, double cost)
    {
        Flush();
        Check(Highs.SetCost(highs, variable, cost), "a cost");
    }

    public Solution Solve(SolveOptions? options = null)
    {
        options ??= new SolveOptions();
        Flush();
        Configure(options);

        // The solver's time limit counts all its runs together.
        Check(Highs.ZeroClocks(highs), "its clock");
        Highs.Callback interrupt = (_, _, _, ref stop, _) => stop = options.Stop.IsCancellationRequested ? 1 : 0;
        Check(Highs.SetCallback(highs, interrupt, 0), "a callback");
        foreach (var kind in Highs.Interrupts)
        {
            Check(Highs.StartCallback(highs, kind), "a callback");
        }

        var failed = Highs.Run(highs) == Highs.Error;
        GC.KeepAlive(interrupt);
        return failed ? Nothing(SolveStatus.Unknown, -Infinity) : Read();
    }

    public void Dispose()
    {
        if (!disposed)
        {
            disposed = true;
            Highs.Destroy(highs);
        }
    }

    private static void Check(int status, string what)
    {
        if (status == Highs.Error)
        {
            throw new InvalidOperationException($"HiGHS refused {what}.");
        }
    }

    private static Solution Nothing(SolveStatus status, double bound) => new(status, Infinity, bound, [], []);

    /// <summary>Compressed sparse form, with each index once in a line.</summary>
    private static (int[] Starts, int[] Indices, double[] Values) Pack(List<Line> lines)
    {
        var starts = new int[lines.Count];
        List<int> indices = [];
        List<double> values = [];
        foreach (var (i, line) in lines.Index())
        {
            starts[i] = indices.Count;
            line.Terms.Sort();
            foreach (var (index, value) in line.Terms)
            {
                if (indices.Count > starts[i] && indices[^1] == index)
                {
                    values[^1] += value;
                    continue;
                }

                indices.Add(index);
                values.Add(value);
            }
        }

        return (starts, [.. indices], [.. values]);
    }

    private void Configure(SolveOptions options)
    {
        Set(
            "solver",
            integers.Count > 0 ? "choose"
                : options.Method >= Method.InteriorPoint ? "ipm"
                : "simplex"
        );
        Set("simplex_strategy", integers.Count == 0 && options.Method == Method.PrimalSimplex ? 4 : 1);
        Set("run_crossover", options.Method == Method.InteriorPointOnly ? "off" : "on");
        Set("time_limit", Math.Max(0, options.TimeLimit?.TotalSeconds ?? 1e9));
        Set("mip_max_nodes", options.NodeLimit ?? int.MaxValue);
        Set("mip_rel_gap", options.RelativeGap);
        foreach (var (name, value) in options.Tuning)
        {
            Set(name, value);
        }

        if (integers.Count > 0)
        {
            int[] whole = [.. integers.Distinct().Order()];
            Check(Highs.SetIntegrality(highs, whole.Length, whole, Array.ConvertAll(whole, _ => 1)), "integer variables");
        }

        if (options.Start is { } start)
        {
            ArgumentOutOfRangeException.ThrowIfNotEqual(start.Length, VariableCount);
            Check(Highs.SetSolution(highs, start, null, null, null), "the starting point");
        }
    }

    private Solution Read()
    {
        var status = Highs.Status(highs) switch
        {
            Highs.Optimal or Highs.Empty => SolveStatus.Optimal,
            Highs.Infeasible or Highs.UnboundedOrInfeasible => SolveStatus.Infeasible,
            Highs.Unbounded => SolveStatus.Unbounded,
            _ => Highs.GetInfo(highs, "primal_solution_status", out int primal) == 0 && primal == Highs.FeasibleSolution
                ? SolveStatus.Feasible
                : SolveStatus.Unknown,
        };
        var objective = Highs.Objective(highs);
        var bound =
            integers.Count > 0 && Highs.GetInfo(highs, "mip_dual_bound", out double proved) == 0 ? proved
            : status == SolveStatus.Optimal ? objective
            : -Infinity;
        if (status is not (SolveStatus.Optimal or SolveStatus.Feasible))
        {
            return Nothing(status, bound);
        }

        var values = new double[VariableCount];
        var duals = new double[RowCount];
        Check(Highs.GetSolution(highs, values, null, null, duals), "to give its solution");
        return new Solution(status, objective, bound, values, duals);
    }

    private void Flush()
    {
        ObjectDisposedException.ThrowIf(disposed, this);
        if (columns.Count > 0)
        {
            var (starts, indices, values) = Pack(columns);
            Check(
                Highs.AddColumns(
                    highs,
                    columns.Count,
                    [.. columns.Select(c => c.Cost)],
                    [.. columns.Select(c => c.Lower)],
                    [.. columns.Select(c => c.Upper)],
                    values.Length,
                    starts,
                    indices,
                    values
                ),
                "a variable"
            );
            columns.Clear();
        }

        if (rows.Count > 0)
        {
            var (starts, indices, values) = Pack(rows);
            Check(
                Highs.AddRows(
                    highs,
                    rows.Count,
                    [.. rows.Select(r => r.Lower)],
                    [.. rows.Select(r => r.Upper)],
                    values.Length,
                    starts,
                    indices,
                    values
                ),
                "a row"
            );
            rows.Clear();
        }
    }

    private void Set(string name, double value) => Set(name, value.ToString(CultureInfo.InvariantCulture));

    private void Set(string name, string value) => Check(Highs.SetOption(highs, name, value), $"the option {name}={value}");

    private sealed record Line(double Lower, double Upper, List<(int Index, double Value)> Terms, double Cost = 0);
}
