using Emulator.Model;
using Emulator.Protection;
using Emulator.Protection.Paths;
using Emulator.Protection.Recovery.Segments;
using Emulator.Protection.Recovery.Segments.Domains;
using Google.OrTools.Sat;

namespace Emulator.Optimization.Recovery.Segments;

/// <summary>The mapping as an integer program over all direct intra-paths (Truong, 3.2), solved by CP-SAT.</summary>
internal sealed class ExactMapping
{
    /// <summary>In the solver's deterministic seconds, so that a busy machine gets the same answer.</summary>
    private const int Effort = 30;

    private readonly MappingProblem problem;
    private readonly CpModel model = new();
    private readonly LinearExprBuilder objective = LinearExpr.NewBuilder();
    private readonly List<(Slot[] Working, Slot[] Backup)> pairs = [];

    private ExactMapping(MappingProblem problem, IReadOnlyList<PairPaths> start)
    {
        this.problem = problem;
        foreach (var (pair, shortest) in start.Zip(problem.Pairs.Select(pair => pair.Candidates)))
        {
            pairs.Add((Slots(pair, pair.Working, shortest), Slots(pair, pair.Backup, shortest)));
        }

        foreach (var (one, other) in pairs.SelectMany(one => pairs.Select(other => (one, other))))
        {
            Reward(one.Working, other.Working, other.Backup);
        }

        model.Minimize(objective);
    }

    public static SchemeEntry Entry { get; } =
        new(
            MapAndRoute.ExactName,
            "Map-and-Route with each domain's mapping from an integer program",
            "Truong and Jaumard, 3.2",
            options => new MapAndRoute(MapAndRoute.ExactName, SegmentRules.From(options), MappingRules.From(options))
            {
                Mapper = problem => Solve(problem).Mapping,
            },
            MapAndRoute.Entry.Options
        );

    private Network Network => problem.Network;

    /// <summary>The best mapping found, and whether it is proved optimal. The search starts from the greedy one.</summary>
    public static (IReadOnlyList<PairPaths> Mapping, bool IsOptimal) Solve(MappingProblem problem)
    {
        var greedy = GreedyMapping.Solve(problem);
        var program = new ExactMapping(problem, greedy);
        using var solver = new CpSolver
        {
            StringParameters = $"num_workers:1 max_deterministic_time:{Effort} optimize_with_core:true",
        };
        var status = solver.Solve(program.model);
        return status is CpSolverStatus.Optimal or CpSolverStatus.Feasible
            ? (
                [
                    .. greedy.Zip(program.pairs, (pair, slots) =>
                        pair with
                        {
                            Working = Read(slots.Working),
                            Backup = Read(slots.Backup),
                        }
                    ),
                ],
                status == CpSolverStatus.Optimal
            )
            : (greedy, false);

        List<Route> Read(Slot[] slots) =>
            [
                .. slots.Select(slot =>
                    new PathSearch(problem.Network).Cheapest(
                        slot.From,
                        slot.To,
                        [.. slot.Arcs.Select(used => used is not null && solver.BooleanValue(used) ? 1 : PathSearch.Forbidden)]
                    )!
                ),
            ];
    }

    /// <summary>
    /// One set of intra-paths, cheapest first. The i-th of them costs at least what the i-th shortest path does.
    /// </summary>
    private Slot[] Slots(PairPaths pair, List<Route> start, List<Route> shortest)
    {
        Slot[] slots = [.. start.OrderBy(problem.Weight).Select((path, i) => NewSlot(pair, path, problem.Weight(shortest[i])))];
        for (var i = 1; i < slots.Length; i++)
        {
            model.Add(slots[i - 1].Cost <= slots[i].Cost);
            Array.ForEach(slots[..i], earlier => Differ(earlier, slots[i]));
        }

        return slots;
    }

    /// <summary>
    /// Equations (10) to (15), as one circuit that closes from tail to head. The paper's constraints allow a loop apart from the
    /// path, by which two equal paths could pass for different.
    /// </summary>
    private Slot NewSlot(PairPaths pair, Route start, long least)
    {
        var weights = problem.DirectWeights(pair.From, pair.To);
        int[] allowed = [.. Enumerable.Range(0, weights.Length).Where(arc => weights[arc] != PathSearch.Forbidden)];
        int[] routers = [.. allowed.SelectMany(arc => new[] { Network.From(arc), Network.To(arc) }).Distinct()];
        var circuit = model.AddCircuit();
        var cost = model.NewIntVar(least, allowed.Sum(arc => weights[arc]), "");
        var slot = new Slot(pair.From, pair.To, new BoolVar?[weights.Length], [], cost);
        circuit.AddArc(Array.IndexOf(routers, pair.To), Array.IndexOf(routers, pair.From), model.TrueLiteral());
        foreach (var arc in allowed)
        {
            var used = slot.Arcs[arc] = model.NewBoolVar("");
            circuit.AddArc(Array.IndexOf(routers, Network.From(arc)), Array.IndexOf(routers, Network.To(arc)), used);
            model.AddHint(used, start.Arcs.Contains(arc));
        }

        foreach (var router in routers.Except([pair.From, pair.To]))
        {
            slot.Visits[router] = model.NewBoolVar("");
            circuit.AddArc(Array.IndexOf(routers, router), Array.IndexOf(routers, router), slot.Visits[router].Not());
        }

        model.Add(cost == LinearExpr.WeightedSum(allowed.Select(arc => slot.Arcs[arc]!), allowed.Select(arc => weights[arc])));
        objective.AddTerm(cost, problem.Scale);
        return slot;
    }

    /// <summary>The diversity condition, (16) to (20): one path has an arc that the other lacks.</summary>
    private void Differ(Slot one, Slot other)
    {
        List<ILiteral> witnesses = [];
        foreach (var (mine, theirs) in one.Arcs.OfType<BoolVar>().Zip(other.Arcs.OfType<BoolVar>()))
        {
            witnesses.Add(model.NewBoolVar(""));
            model.AddBoolAnd([mine, theirs.Not()]).OnlyEnforceIf(witnesses[^1]);
        }

        model.AddBoolOr(witnesses);
    }

    /// <summary>The last three terms of (26) for one ordered pair of pairs, with (25).</summary>
    private void Reward(Slot[] working, Slot[] otherWorking, Slot[] otherBackup)
    {
        if (new[] { working[0].From, working[0].To }.Intersect([otherWorking[0].From, otherWorking[0].To]).Any())
        {
            return;
        }

        var fromWorking = Disjoint(working, otherWorking);
        var fromBackup = Disjoint(working, otherBackup);
        var protectable = model.NewBoolVar("");
        model.AddBoolOr(otherBackup.Length == 0 ? fromWorking : fromBackup).OnlyEnforceIf(protectable);
        objective.AddTerm(protectable, -problem.Scale * MappingProblem.Unit);
    }

    /// <summary>
    /// δ of (22) for each two paths. The objective pulls it up, so the upper bounds are all of the missing (23).
    /// </summary>
    private List<BoolVar> Disjoint(Slot[] some, Slot[] others)
    {
        List<BoolVar> indicators = [];
        foreach (var (one, other) in some.SelectMany(one => others.Select(other => (one, other))))
        {
            var disjoint = model.NewBoolVar("");
            foreach (var router in one.Visits.Keys.Intersect(other.Visits.Keys))
            {
                model.AddBoolOr([disjoint.Not(), one.Visits[router].Not(), other.Visits[router].Not()]);
            }

            objective.AddTerm(disjoint, -1);
            indicators.Add(disjoint);
        }

        return indicators;
    }

    /// <summary>The variables of one intra-path: x or y by arc, and by inner router whether the path visits it.</summary>
    private sealed record Slot(int From, int To, BoolVar?[] Arcs, Dictionary<int, BoolVar> Visits, IntVar Cost);
}
