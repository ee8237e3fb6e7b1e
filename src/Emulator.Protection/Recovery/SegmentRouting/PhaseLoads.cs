using Emulator.Model;
using Emulator.Protection.Loads;

namespace Emulator.Protection.Recovery.SegmentRouting;

/// <summary>
/// What each protected failure puts on each arc: first while the repairs carry the traffic, and then after convergence. A failed
/// router's own tunnels vanish with it.
/// </summary>
internal sealed class PhaseLoads
{
    private readonly PlanRequest request;
    private readonly RepairRules rules;
    private readonly Dictionary<int, RepairFinder> finders = [];
    private readonly Dictionary<(int Arc, int Destination), Repair> repairs = [];
    private readonly FailureLoads duringRepair;
    private readonly FailureLoads afterConvergence;

    /// <param name="down">Links that are down already, in each protected failure and without one.</param>
    public PhaseLoads(PlanRequest request, RepairRules rules, int[] down)
    {
        this.request = request;
        this.rules = rules;
        Igp = new IgpDistances(request.Failures.Network, down);
        Lists = [.. request.Tunnels.Select(tunnel => SegmentLists.Of(Igp, tunnel, rules.MaxLabels))];
        Unrepaired = [.. request.Tunnels.Select(_ => new List<int>())];
        duringRepair = new FailureLoads(request.Failures);
        afterConvergence = new FailureLoads(request.Failures);
        Worst = new FailureLoads(request.Failures);

        var users = CarryAtRest();
        for (var k = 0; k < request.Failures.Count; k++)
        {
            Fail(k, request.Failures[k].Links.SelectMany(link => users[link]).Distinct());
        }
    }

    public IgpDistances Igp { get; }

    /// <summary>By tunnel; empty for one that is blocked.</summary>
    public Sid[][] Lists { get; }

    /// <summary>By tunnel, the failures in which the repairs do not deliver all its traffic.</summary>
    public List<int>[] Unrepaired { get; }

    /// <summary>The larger of the two phases' loads.</summary>
    public FailureLoads Worst { get; }

    public SpareByPhase Spare => new(Arcs.Sum(duringRepair.Spare), Arcs.Sum(afterConvergence.Spare));

    private IEnumerable<int> Arcs => Enumerable.Range(0, Igp.Network.ArcCount);

    public RepairFinder FinderAt(int router) =>
        finders.TryGetValue(router, out var finder) ? finder : finders[router] = new RepairFinder(Igp, router, rules);

    /// <summary>Returns the tunnels on each link.</summary>
    private List<int>[] CarryAtRest()
    {
        List<int>[] users = [.. Igp.Network.Links.Select(_ => new List<int>())];
        var working = new double[Igp.Network.ArcCount];
        foreach (var (index, tunnel) in request.Tunnels.Index())
        {
            var flow = new SegmentFlow(Igp, (arc, share) =>
            {
                working[arc] += share * tunnel.Bandwidth;
                users[Arc.Link(arc)].Add(index);
            });
            flow.Carry(tunnel.From, Lists[index], 1);
        }

        foreach (var arc in Arcs)
        {
            Worst.Working[arc] = (long)Math.Round(working[arc]);
        }

        return users;
    }

    private void Fail(int k, IEnumerable<int> hit)
    {
        var failure = request.Failures[k];
        var converged = new IgpDistances(Igp.Network, [.. Igp.Down, .. failure.Links]);
        var left = new double[Igp.Network.ArcCount];
        var repaired = new double[left.Length];
        var rerouted = new double[left.Length];
        foreach (var index in hit)
        {
            var tunnel = request.Tunnels[index];
            Action<int, double> Into(double[] loads) => (arc, share) => loads[arc] += share * tunnel.Bandwidth;
            new SegmentFlow(Igp, Into(left)).Carry(tunnel.From, Lists[index], 1);
            if (failure.Router == tunnel.From || failure.Router == tunnel.To)
            {
                continue;
            }

            var overRepairs = new SegmentFlow(Igp, Into(repaired))
            {
                Failed = failure.Links,
                RepairOf = RepairOf,
                MaxLabels = rules.MaxLabels,
            };
            if (overRepairs.Carry(tunnel.From, Lists[index], 1) < 1 - 1e-9)
            {
                Unrepaired[index].Add(k);
            }

            new SegmentFlow(converged, Into(rerouted)).Carry(tunnel.From, SegmentLists.Of(converged, tunnel, rules.MaxLabels), 1);
        }

        foreach (var arc in Arcs)
        {
            duringRepair.Changes(arc)[k] = (long)Math.Round(repaired[arc] - left[arc]);
            afterConvergence.Changes(arc)[k] = (long)Math.Round(rerouted[arc] - left[arc]);
            Worst.Changes(arc)[k] = Math.Max(duringRepair.Changes(arc)[k], afterConvergence.Changes(arc)[k]);
        }
    }

    private Repair RepairOf(int arc, int destination) =>
        repairs.TryGetValue((arc, destination), out var repair)
            ? repair
            : repairs[(arc, destination)] = FinderAt(Igp.Network.From(arc)).For(arc, destination);
}
