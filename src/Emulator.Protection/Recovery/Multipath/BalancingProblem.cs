using Emulator.Protection.Loads;

namespace Emulator.Protection.Recovery.Multipath;

/// <summary>Multipaths whose load-balancing functions are to be found together (Menth, 3.3 to 3.6).</summary>
internal sealed record BalancingProblem(PlanRequest Request, IReadOnlyList<Demand> Demands, Goal Goal)
{
    /// <param name="shares">By demand, situation and path.</param>
    public FailureLoads Loads(double[][][] shares)
    {
        var loads = new FailureLoads(Request.Failures);
        foreach (var (demand, own) in Demands.Zip(shares))
        {
            demand.AddTo(loads, own);
        }

        return loads;
    }

    public (double Utilisation, double Capacity) Score(double[][][] shares) => Goal.Score(Loads(shares).Peaks());
}

/// <param name="Shares">By demand, situation and path.</param>
/// <param name="Optimal">Whether a solver proved that no functions on these paths do better.</param>
internal sealed record Balance(double[][][] Shares, bool Optimal = false);

/// <summary>Finds a problem's functions.</summary>
internal delegate Balance Balancer(BalancingProblem problem);
