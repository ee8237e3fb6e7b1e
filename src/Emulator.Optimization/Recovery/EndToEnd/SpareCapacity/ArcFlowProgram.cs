using Emulator.Model;
using Emulator.Optimization.Solving;
using Emulator.Protection.Paths;
using Emulator.Protection.Recovery.EndToEnd.Backups;

namespace Emulator.Optimization.Recovery.EndToEnd.SpareCapacity;

/// <summary>Liu's integer program (9) to (14), with a binary variable for each flow and arc.</summary>
internal sealed class ArcFlowProgram : IDisposable
{
    private readonly LinearProgram program = new();
    private readonly BackupChoice start;
    private readonly SpareVariables spare;
    private readonly Dictionary<int, int>[] uses;

    public ArcFlowProgram(BackupChoice start)
    {
        this.start = start;
        spare = new SpareVariables(program, start, whole: true);
        uses = [.. Enumerable.Range(0, Problem.Count).Select(AddFlow)];

        // (10) and (11).
        var cuts = Problem.Flows.SelectMany((flow, r) => flow.Failures.Select(k => (k, r))).GroupBy(cut => cut.k, cut => cut.r);
        foreach (var (cut, arc) in cuts.SelectMany(cut => Enumerable.Range(0, Network.ArcCount).Select(arc => (cut, arc))))
        {
            List<(int, double)> terms =
            [
                .. cut.Where(r => uses[r].ContainsKey(arc)).Select(r => (uses[r][arc], Problem[r].Bandwidth / spare.Unit)),
            ];
            if (terms.Count > 0)
            {
                program.AtMost(0, [(spare[arc], -1), .. terms]);
            }
        }
    }

    private BackupProblem Problem => start.Problem;

    private Network Network => Problem.Network;

    /// <summary>Where capacity is short, going without a backup costs more than all spare capacity could.</summary>
    private double Penalty => Math.Ceiling(spare.Ceiling) + 1;

    /// <summary>The better of the start and what branch and bound finds, and the bound that it proves.</summary>
    public (BackupChoice Best, double Bound) Solve(TimeSpan limit)
    {
        var solution = program.Solve(
            new SolveOptions
            {
                Start = [.. spare.Start],
                TimeLimit = limit,
                Stop = Problem.Request.Stop,
            }
        );
        var best = solution.Found ? start.OrBetter(Read(solution)) : start;
        return (best, (solution.Bound - (Penalty * best.Score.Missing)) * spare.CostUnit);
    }

    public void Dispose() => program.Dispose();

    /// <summary>(12) leaves out the tabu links; (13) conserves the flow at each router.</summary>
    private Dictionary<int, int> AddFlow(int flow)
    {
        var tunnel = Problem[flow].Tunnel;
        var path = start.Paths[flow];
        var variables = Enumerable
            .Range(0, Network.ArcCount)
            .Where(arc => !Problem[flow].TabuLinks.Contains(Arc.Link(arc)))
            .Where(arc => Network.Allows(tunnel, arc))
            .Where(arc =>
                tunnel.StandbyPath is not { IsStrict: true } hops || hops.Hops.Any(hop => hop.IsReachedBy(Network, arc))
            )
            .Where(arc => Network.To(arc) != tunnel.From && Network.From(arc) != tunnel.To)
            .ToDictionary(arc => arc, arc => Binary(0, path.Contains(arc)));
        int? without = start.Score.Missing > 0 ? Binary(Penalty, path.Length == 0) : null;
        foreach (var router in Enumerable.Range(0, Network.Routers.Count).Where(router => router != tunnel.To))
        {
            var leaving = Network.Leaving(router).ToArray();
            List<(int, double)> terms =
            [
                .. leaving.Where(variables.ContainsKey).Select(arc => (variables[arc], 1.0)),
                .. leaving.Select(Arc.Reverse).Where(variables.ContainsKey).Select(arc => (variables[arc], -1.0)),
            ];
            var isHead = router == tunnel.From;
            program.Exactly(isHead ? 1 : 0, isHead && without is { } escape ? [(escape, 1), .. terms] : terms);
        }

        if (tunnel.Constraints.MaxHops is { } most)
        {
            program.AtMost(most, variables.Values.Select(used => (used, 1.0)));
        }

        if (tunnel.Constraints.MaxDelay is { } longest)
        {
            program.AtMost(
                longest.TotalMilliseconds,
                variables.Select(used => (used.Value, tunnel.Constraints.DelayOf(Network, used.Key).TotalMilliseconds))
            );
        }

        return variables;
    }

    private int Binary(double cost, bool atStart)
    {
        spare.Start.Add(atStart ? 1 : 0);
        return program.Binary(cost);
    }

    /// <summary>The model allows a flow free loops beside its path; the search drops them.</summary>
    private BackupChoice Read(Solution solution)
    {
        var layout = new BackupLayout(Problem);
        foreach (var (flow, variables) in uses.Index())
        {
            // The solver's tolerance must not overbook an arc, so each path is admitted in whole bit/s.
            var costs = layout.State.AddedSpare(Problem[flow]);
            for (var arc = 0; arc < costs.Length; arc++)
            {
                costs[arc] = variables.TryGetValue(arc, out var used) && solution.IsSet(used) ? costs[arc] : PathSearch.Forbidden;
            }

            var tunnel = Problem[flow].Tunnel;
            layout.Put(flow, layout.State.Search.CheaperThan(PathSearch.Forbidden, tunnel, costs));
        }

        return layout.Choice();
    }
}
