using Emulator.Model;
using Emulator.Optimization.Solving;
using Emulator.Protection;
using Emulator.Protection.Recovery.EndToEnd.Arrivals;

namespace Emulator.Optimization.Recovery.EndToEnd.Arrivals;

/// <summary>Spare capacities in Mbit/s.</summary>
/// <param name="Bound">Lo and Chuang's LPR: no choice among the provisioned backups needs less.</param>
/// <param name="Rounded">Their RLPR. Rounding does not look at capacities, so this one may not fit.</param>
internal sealed record BprpResult(double Bound, double Rounded);

/// <summary>
/// The linear relaxation of Lo and Chuang's backup path reservation problem, (1) to (3), for the working paths of a plan. Few of
/// the α_pq matter, so they enter by column generation. Tunnels with one working path and one bandwidth share their variables.
/// </summary>
internal sealed class Bprp : IDisposable
{
    private const double Tolerance = 1e-7;

    private readonly LinearProgram program = new();
    private readonly Plan plan;
    private readonly int[] spare;
    private readonly Dictionary<(int Arc, int Failure), int> rows = [];
    private readonly List<Group> groups = [];
    private readonly double unit;

    private Bprp(Plan plan, CandidateSets sets)
    {
        this.plan = plan;
        var backed = plan.Placements.Where(placement => placement.Backup is not null).ToList();
        unit = backed.Select(placement => placement.Tunnel.BackupBandwidth).Append(1).Max();
        spare =
        [
            .. Enumerable
                .Range(0, plan.Network.ArcCount)
                .Select(arc =>
                    program.Variable(1, 0, (plan.Network.ReservableOf(arc) - plan.Working[arc]) / unit ?? double.PositiveInfinity)
                ),
        ];
        foreach (var alike in backed.GroupBy(placement => (placement.Working!, placement.Tunnel.BackupBandwidth)))
        {
            // The plan's own backups make the program feasible from the start.
            var request = BackupRequest.For(plan.Failures, alike.First().Tunnel, alike.Key.Item1);
            var group = new Group(request, alike.Count(), program.Exactly(alike.Count()), sets.Backups(plan.Failures, request));
            groups.Add(group);
            foreach (var backup in alike.Select(placement => placement.Backup!).Distinct())
            {
                AddColumn(group, backup);
            }
        }
    }

    /// <summary>Null when the solver was stopped.</summary>
    public static BprpResult? Solve(Plan plan, CandidateSets sets, CancellationToken stop = default)
    {
        using var problem = new Bprp(plan, sets);
        Solution solution;
        do
        {
            solution = problem.program.Solve(new SolveOptions { Method = Method.PrimalSimplex, Stop = stop });
            if (solution.Status != SolveStatus.Optimal)
            {
                return null;
            }
        } while (problem.AddImprovingColumns(solution.Duals));
        return new BprpResult(solution.Objective * problem.unit / Units.Mega, problem.Round(solution));
    }

    public void Dispose() => program.Dispose();

    private bool AddImprovingColumns(double[] duals)
    {
        var prices = rows.Where(row => duals[row.Value] != 0)
            .ToLookup(row => row.Key.Failure, row => (row.Key.Arc, duals[row.Value]));
        var costs = new double[spare.Length];
        var added = false;
        foreach (var group in groups)
        {
            Array.Clear(costs);
            foreach (var (arc, price) in group.Request.Failures.SelectMany(failure => prices[failure]))
            {
                costs[arc] += price * group.Request.Bandwidth / unit;
            }

            if (
                group.Candidates.MinBy(Cost) is { } best
                && Cost(best) < duals[group.Row] - Tolerance
                && !group.Columns.Exists(column => column.Backup == best)
            )
            {
                AddColumn(group, best);
                added = true;
            }
        }

        return added;

        double Cost(Route route) => route.Arcs.Sum(arc => costs[arc]);
    }

    private void AddColumn(Group group, Route backup)
    {
        List<(int Row, double Coefficient)> terms = [(group.Row, 1)];
        foreach (var cell in backup.Arcs.SelectMany(arc => group.Request.Failures.Select(failure => (arc, failure))))
        {
            if (!rows.TryGetValue(cell, out var row))
            {
                rows[cell] = row = program.AtLeast(0, (spare[cell.arc], 1));
            }

            terms.Add((row, -group.Request.Bandwidth / unit));
        }

        group.Columns.Add((backup, program.Variable(inRows: terms)));
    }

    /// <summary>Each tunnel in turn takes the backup with the largest α that its group has left.</summary>
    private double Round(Solution solution)
    {
        var state = new NetworkState(plan.Failures, Reservation.Shared);
        foreach (var group in groups)
        {
            var shares = group.Columns.ConvertAll(column => solution[column.Variable]);
            for (var tunnel = 0; tunnel < group.Count; tunnel++)
            {
                var largest = shares.IndexOf(shares.Max());
                shares[largest]--;
                state.AddBackup(group.Columns[largest].Backup, group.Request.Failures, group.Request.Bandwidth);
            }
        }

        return Units.Megabits(state.TotalSpare());
    }

    /// <param name="Row">Constraint (2).</param>
    private sealed record Group(BackupRequest Request, int Count, int Row, Route[] Candidates)
    {
        public List<(Route Backup, int Variable)> Columns { get; } = [];
    }
}
