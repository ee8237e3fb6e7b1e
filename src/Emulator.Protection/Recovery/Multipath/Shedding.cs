using Emulator.Model;

namespace Emulator.Protection.Recovery.Multipath;

/// <summary>
/// What gives way when no functions fit the links. The paper lets utilisation exceed one; routers would refuse such a plan.
/// </summary>
internal static class Shedding
{
    /// <summary>
    /// Whether a tunnel is too large even for empty links: for any one path, and for the others once the widest has failed.
    /// </summary>
    public static bool IsHopeless(MultipathScheme scheme, Demand demand, Goal goal)
    {
        var widths = demand.Paths.Select(path => path.Arcs.Min(arc => goal.Capacities[arc])).OrderDescending().ToList();
        return goal.IsLimited
            && demand.Tunnel.Bandwidth > widths[0]
            && (
                scheme.Kind == MultipathKind.Integer
                || Math.Min(demand.Tunnel.Bandwidth, demand.Tunnel.BackupBandwidth) > widths.Skip(1).Sum()
            );
    }

    /// <summary>
    /// Removes a third of the overload, since new functions may remove the rest. A tunnel first loses all paths but one, and is
    /// blocked only when that is not enough. The weakest priority goes first, and then the last in the lab.
    /// </summary>
    public static BalancingProblem Relieve(MultipathScheme scheme, BalancingProblem problem, double[][][] shares)
    {
        var loads = problem.Loads(shares);
        var excess = Excess();
        var enough = problem.Request.Stop.IsCancellationRequested ? 0 : excess * 2 / 3;
        Demand?[] kept = [.. problem.Demands];
        var order = Enumerable
            .Range(0, kept.Length)
            .Reverse()
            .OrderByDescending(index => (kept[index]!.Tunnel.HoldPriority, kept[index]!.Paths.Length > 1))
            .ToList();
        var changed = false;
        foreach (var index in order.TakeWhile(_ => excess > enough))
        {
            changed |= Demote(index, onlyIfItHelps: true);
        }

        // Each single path may be worse than the spread that it replaces, and still one tunnel has to go first.
        if (!changed)
        {
            var peaks = loads.Peaks();
            Demote(
                order.First(index =>
                    kept[index]!.Paths.Any(path => path.Arcs.Any(arc => peaks[arc] > problem.Goal.Capacities[arc]))
                ),
                onlyIfItHelps: false
            );
        }

        return problem with
        {
            Demands = [.. kept.OfType<Demand>()],
        };

        bool Demote(int index, bool onlyIfItHelps)
        {
            var old = kept[index]!;
            var oldShares = shares[index];
            old.AddTo(loads, oldShares, sign: -1);
            var single = old.Paths.Length == 1 ? null : scheme.Demand(problem.Request.Failures, old.Tunnel, [Roomiest(old)]);
            AddSingle(single, sign: 1);
            if (Excess() is var after && (after < excess || !onlyIfItHelps))
            {
                (kept[index], excess) = (single, after);
                return true;
            }

            AddSingle(single, sign: -1);
            old.AddTo(loads, oldShares);
            return false;
        }

        void AddSingle(Demand? single, int sign)
        {
            if (single is not null)
            {
                single.AddTo(
                    loads,
                    [
                        [1],
                    ],
                    sign
                );
            }
        }

        Route Roomiest(Demand demand) =>
            demand.Tunnel.Path
            ?? demand.Paths.MinBy(path =>
                path.Arcs.Sum(arc =>
                    Math.Max(0, loads.Working[arc] + loads.Spare(arc) + demand.Tunnel.Bandwidth - problem.Goal.Capacities[arc])
                )
            )!;

        // Over all failures, so that easing one counts although another is as bad.
        double Excess()
        {
            var sum = 0.0;
            for (var arc = 0; arc < loads.Working.Length; arc++)
            {
                var room = problem.Goal.Capacities[arc] - loads.Working[arc];
                sum += Math.Max(0, -room);
                foreach (var change in loads.Changes(arc))
                {
                    sum += Math.Max(0, change - room);
                }
            }

            return sum;
        }
    }
}
