using Emulator.Protection.Loads;

namespace Emulator.Protection.Recovery.Multipath;

/// <summary>
/// The heuristic of the integer SPM (Menth, 3.5). Each demand in turn takes, for each situation, the path that raises the
/// <see cref="SoftPeaks"/> least. Their temperature falls from pass to pass, and so does the noise that lets choices leave a
/// local minimum. A pass takes time in proportion to the demands.
/// </summary>
internal sealed class PathSelection
{
    /// <summary>Small problems get more passes, until this many demands have been looked at.</summary>
    private const int Visits = 400_000;
    private const int FewestPasses = 40;
    private const int MostPasses = 2000;

    /// <summary>Beyond this exponent, a sum less its other terms is only rounding.</summary>
    private const double Steepest = 25;

    private readonly BalancingProblem problem;
    private readonly FailureLoads loads;
    private readonly SoftPeaks peaks;
    private readonly Random random;
    private readonly int[][] choices;

    // For the demand at hand, by hop of all its paths: each situation's terms without the demand, and their sum with it.
    private readonly double[] without;
    private readonly double[] sums;
    private readonly double[] growth;
    private readonly double[] weights;
    private double top;

    /// <summary>The utilisation that no move may exceed while capacity is minimised; null while utilisation itself is.</summary>
    private double? ceiling;

    private PathSelection(BalancingProblem problem, double[][][] start)
    {
        this.problem = problem;
        random = new Random(problem.Request.Seed);
        choices = Array.ConvertAll(start, own => Array.ConvertAll(own, shares => Array.IndexOf(shares, 1)));
        loads = problem.Loads(start);
        peaks = new SoftPeaks(problem.Request.Failures, loads);
        var hops = problem.Demands.Max(demand => demand.Paths.Sum(path => path.Hops));
        sums = new double[hops];
        growth = new double[hops];
        weights = new double[hops];
        without = new double[hops * problem.Demands.Max(demand => demand.Situations.Length)];
    }

    public static Balance Search(BalancingProblem problem, double effort)
    {
        var goal = problem.Goal;
        double[][][] shares = [.. problem.Demands.Select(demand => demand.PlainShares(whole: true))];
        if (!goal.IsUtilisation && !goal.IsLimited)
        {
            return new Balance(new PathSelection(problem, shares) { ceiling = double.PositiveInfinity }.Cool(effort));
        }

        shares = new PathSelection(problem, shares).Cool(effort);
        var ceiling = Math.Max(goal.Utilisation(problem.Loads(shares).Peaks()), goal.IsUtilisation ? 0 : 1);
        return new Balance(
            new PathSelection(problem, shares) { ceiling = ceiling }.Cool(goal.IsUtilisation ? effort / 4 : effort)
        );
    }

    private double[][][] Cool(double effort)
    {
        var demands = problem.Demands;
        var goal = problem.Goal;
        var passes = (int)(effort * Math.Clamp(Visits / demands.Count, FewestPasses, MostPasses));
        var typical = Math.Max(1, demands.Average(demand => (double)demand.Tunnel.Bandwidth));
        var usualCapacity = goal.Capacities.Where(double.IsFinite).Average();
        var hottest = Math.Max(typical, 0.1 * loads.Working.Average());
        var coldest = Math.Max(0.15 * typical, 0.001 * loads.Working.Average());
        var (best, least) = (Copy(), goal.Score(loads.Peaks()));
        int[] order = [.. Enumerable.Range(0, demands.Count).Where(index => demands[index].Paths.Length > 1)];
        for (var pass = 1; pass <= passes && !problem.Request.Stop.IsCancellationRequested; pass++)
        {
            var done = (double)pass / passes;
            var temperature = hottest * Math.Pow(coldest / hottest, done);
            top = 0;
            for (var arc = 0; arc < loads.Working.Length; arc++)
            {
                peaks.Sharpen(arc, (ceiling is null ? usualCapacity / goal.Capacities[arc] : 1) / temperature);
                top = Math.Max(top, peaks.Level(arc));
            }

            random.Shuffle(order);
            var noise = Math.Min(1, passes / 400.0) * Math.Max(0, 1 - (1.1 * done));
            foreach (var index in order)
            {
                Reconsider(demands[index], choices[index], noise);
            }

            if (goal.Score(loads.Peaks()) is var score && score.CompareTo(least) < 0)
            {
                (best, least) = (Copy(), score);
            }

            problem.Request.Progress?.Invoke(done);
        }

        return
        [
            .. demands.Zip(best, (demand, own) =>
                Array.ConvertAll(own, chosen =>
                    Enumerable.Range(0, demand.Paths.Length).Select(path => path == chosen ? 1.0 : 0).ToArray()
                )
            ),
        ];

        int[][] Copy() => Array.ConvertAll(choices, own => (int[])own.Clone());
    }

    private void Reconsider(Demand demand, int[] chosen, double noise)
    {
        Weigh(demand, chosen);
        for (var situation = 0; situation < chosen.Length; situation++)
        {
            Count(demand, situation, chosen[situation], sign: -1);
            var (best, least) = (chosen[situation], double.PositiveInfinity);
            for (int path = 0, first = 0; path < demand.Paths.Length; first += demand.Paths[path++].Hops)
            {
                if (
                    demand.MayUse(situation, path)
                    && Price(situation, first, demand.Paths[path].Hops) * (1 + (noise * random.NextDouble())) is var price
                    && price < least
                )
                {
                    (best, least) = (path, price);
                }
            }

            chosen[situation] =
                best != chosen[situation] && TryMove(demand, situation, chosen[situation], best) ? best : chosen[situation];
            Count(demand, situation, chosen[situation], sign: 1);
        }
    }

    private bool TryMove(Demand demand, int situation, int from, int to)
    {
        peaks.Add(demand, situation, to, demand.Tunnel.Bandwidth);
        peaks.Add(demand, situation, from, -demand.Tunnel.Bandwidth);
        foreach (var arc in ceiling < double.PositiveInfinity ? demand.Paths[to].Arcs : [])
        {
            if ((loads.Working[arc] + loads.Spare(arc)) / problem.Goal.Capacities[arc] > ceiling)
            {
                peaks.Add(demand, situation, from, demand.Tunnel.Bandwidth);
                peaks.Add(demand, situation, to, -demand.Tunnel.Bandwidth);
                return false;
            }
        }

        return true;
    }

    private void Weigh(Demand demand, int[] chosen)
    {
        var hop = 0;
        for (var path = 0; path < demand.Paths.Length; path++)
        {
            foreach (var arc in demand.Paths[path].Arcs)
            {
                var factor = Math.Exp(Math.Min(Steepest, peaks.Sharpness[arc] * demand.Tunnel.Bandwidth));
                var rest = peaks.Sums[arc] - peaks.Sum(arc, demand.Absent);
                for (var situation = chosen.Length - 1; situation >= 0; situation--)
                {
                    var own = situation > 0 ? peaks.Sum(arc, demand.Situations[situation].Failures) : Math.Max(0, rest);
                    without[(situation * sums.Length) + hop] = chosen[situation] == path ? own / factor : own;
                    rest -= own;
                }

                (sums[hop], growth[hop]) = (peaks.Sums[arc], factor - 1);
                weights[hop++] = ceiling is null
                    ? Math.Exp(Math.Clamp(peaks.Level(arc) - top, -500, 500))
                    : problem.Goal.Prices[arc];
            }
        }
    }

    private void Count(Demand demand, int situation, int path, int sign)
    {
        var first = 0;
        for (var before = 0; before < path; before++)
        {
            first += demand.Paths[before].Hops;
        }

        for (var hop = first; hop < first + demand.Paths[path].Hops; hop++)
        {
            sums[hop] = Math.Max(1e-300, sums[hop] + (sign * growth[hop] * without[(situation * sums.Length) + hop]));
        }
    }

    /// <summary>
    /// Utilisation is one sum over all arcs. Capacity adds up each arc's own soft peak: the logarithm of its sum.
    /// </summary>
    private double Price(int situation, int first, int hops)
    {
        var price = 0.0;
        for (var hop = first; hop < first + hops; hop++)
        {
            var added = growth[hop] * without[(situation * sums.Length) + hop];
            price += weights[hop] * (ceiling is null ? added : Math.Log(1 + (added / sums[hop])));
        }

        return price;
    }
}
