using Emulator.Model;
using Emulator.Protection.Loads;

namespace Emulator.Protection.Recovery.Multipath;

/// <summary>
/// Puts back what <see cref="Shedding"/> took in vain: small tunnels give way first, and their room is free again once a large
/// one has had to go too.
/// </summary>
/// <param name="shed">What is left after shedding.</param>
/// <param name="shares">Its functions, which fit.</param>
internal sealed class Readmission(MultipathScheme scheme, BalancingProblem shed, double[][][] shares)
{
    private readonly FailureLoads loads = shed.Loads(shares);

    private readonly Dictionary<object, (Demand Demand, double[][] Shares)> placed = shed
        .Demands.Zip(shares)
        .ToDictionary(each => (object)each.First.Tunnel, each => each, ReferenceEqualityComparer.Instance);

    /// <summary>
    /// The larger problem, with functions that fit; null if nothing more does. Within a priority, blocked tunnels get a path
    /// before any gets its protection back.
    /// </summary>
    /// <param name="wanted">The functions that were found for the whole problem.</param>
    public (BalancingProblem, double[][][])? Of(BalancingProblem whole, double[][][] wanted)
    {
        var changed = false;
        foreach (var peers in whole.Demands.Zip(wanted).GroupBy(each => each.First.Tunnel.HoldPriority).OrderBy(same => same.Key))
        {
            foreach (var (demand, _) in peers.Where(each => !placed.ContainsKey(each.First.Tunnel)))
            {
                changed |= demand
                    .Paths.Where((_, path) => demand.MayUse(0, path))
                    .Any(path =>
                        TryPlace(
                            Single(demand.Tunnel, path),
                            [
                                [1],
                            ]
                        )
                    );
            }

            foreach (
                var (demand, own) in peers.Where(each =>
                    placed.GetValueOrDefault(each.First.Tunnel).Demand?.Paths.Length != each.First.Paths.Length
                )
            )
            {
                changed |= TryPlace(demand, own) || TryPlace(demand, scheme.PlainShares(demand));
            }
        }

        var kept = whole.Demands.Where(each => placed.ContainsKey(each.Tunnel)).Select(each => placed[each.Tunnel]).ToList();
        return changed
            ? (whole with { Demands = [.. kept.Select(each => each.Demand)] }, [.. kept.Select(each => each.Shares)])
            : null;
    }

    private Demand Single(Tunnel tunnel, Route path) => scheme.Demand(shed.Request.Failures, tunnel, [path]);

    /// <summary>In place of whatever its tunnel has now.</summary>
    private bool TryPlace(Demand demand, double[][] own)
    {
        Book(demand.Tunnel, sign: -1);
        demand.AddTo(loads, own);
        var fits = demand
            .Paths.SelectMany(path => path.Arcs)
            .All(arc => loads.Working[arc] + loads.Spare(arc) <= shed.Goal.Capacities[arc]);
        demand.AddTo(loads, own, sign: -1);
        if (fits)
        {
            placed[demand.Tunnel] = (demand, own);
        }

        Book(demand.Tunnel, sign: 1);
        return fits;
    }

    private void Book(Tunnel tunnel, int sign)
    {
        if (placed.TryGetValue(tunnel, out var now))
        {
            now.Demand.AddTo(loads, now.Shares, sign);
        }
    }
}
