using Emulator.Model;
using Emulator.Optimization.Solving;
using Emulator.Protection;
using Emulator.Protection.Recovery.EndToEnd.Joint;

namespace Emulator.Optimization.Recovery.EndToEnd.Arrivals;

/// <summary>
/// Kodialam's and Xiong's integer programs for one request, given to the solver as Li and Yeung did. The optimum is that of <see
/// cref="PairSearch"/>; the solver decides which of several equally cheap pairs comes out.
/// </summary>
internal static class PairProgram
{
    private static readonly SchemeOption Method = SchemeOption.Choice(
        "pair-method",
        ["search", "mip"],
        "How plan and study find the optimal pair: by branch and bound of our own, as routers do, or with the MIP solver"
    );

    /// <summary>Gives the joint schemes the option of the solver, and leaves any other scheme as it is.</summary>
    public static SchemeEntry Offer(SchemeEntry entry) =>
        entry != JointScheme.Kodialam && entry != JointScheme.Xiong
            ? entry
            : entry with
            {
                Create = options =>
                    entry.Create(options) is JointScheme joint && options.Word(Method) == "mip"
                        ? joint with
                        {
                            Solver = Solve,
                        }
                        : entry.Create(options),
                Options = [.. entry.Options, Method],
            };

    /// <summary>Bandwidth is counted in units of the request's own, w.</summary>
    public static (Route Working, Route? Backup)? Solve(JointScheme scheme, NetworkState state, Tunnel tunnel)
    {
        // The papers' programs have no constraints, and the search finds the optimum that keeps to them.
        if (tunnel.Constraints != Constraints.None || tunnel.StandbyPath is not null)
        {
            return PairSearch.Solve(scheme, state, tunnel);
        }

        var unavoidable = PairSearch.Unavoidable(state, tunnel);
        int[] failures =
        [
            .. Enumerable
                .Range(0, state.Failures.Count)
                .Where(k =>
                    !unavoidable.Contains(k) && state.Failures[k].Router != tunnel.From && state.Failures[k].Router != tunnel.To
                ),
        ];
        int[] arcs = [.. Enumerable.Range(0, state.Network.ArcCount)];
        double w = Math.Max(1, tunnel.Bandwidth);

        using var program = new LinearProgram();
        var x = Array.ConvertAll(arcs, arc => program.Whole(1, 0, state.Residual(arc) >= tunnel.Bandwidth ? 1 : 0));
        var y = Array.ConvertAll(arcs, _ => program.Binary());
        AddPath(program, state.Network, tunnel, x);
        AddPath(program, state.Network, tunnel, y);

        // cuts[i] is one if failure i hits the working path, and then the backup must keep off its links.
        var cuts = Array.ConvertAll(failures, _ => program.Variable(0, 0, 1));
        foreach (var (i, k) in failures.Index())
        {
            foreach (var (forth, back) in state.Failures[k].Links.Select(link => (Arc.Of(link, 0), Arc.Of(link, 1))))
            {
                program.AtLeast(0, (cuts[i], 1), (x[forth], -1), (x[back], -1));
                program.AtMost(1, (cuts[i], 1), (y[forth], 1), (y[back], 1));
            }

            program.AtMost(
                0,
                state
                    .Failures[k]
                    .Links.SelectMany(link => new[] { (x[Arc.Of(link, 0)], -1.0), (x[Arc.Of(link, 1)], -1.0) })
                    .Append((cuts[i], 1))
            );
        }

        foreach (var arc in arcs)
        {
            // Equation (2) of Li and Yeung, for each failure that the working path might meet.
            var needs = Array.ConvertAll(failures, k =>
                Math.Max(0, state.G[arc, k] + tunnel.BackupBandwidth - state.G.RowMaxima[arc]) / w
            );
            var added = program.Variable(scheme.Epsilon);
            foreach (var (i, need) in needs.Index().Where(entry => entry.Item > 0))
            {
                program.AtLeast(-need, (added, 1), (cuts[i], -need), (y[arc], -need));
            }

            program.AtMost(Math.Min(2, state.Residual(arc) / w), (added, 1), (x[arc], 1));
            if (scheme.Mu > 0)
            {
                // The backup pays the virtual cost unless some failure of the working path makes the arc cost something real.
                var free = program.Variable(scheme.Epsilon * scheme.VirtualCost(tunnel) / w);
                program.AtLeast(0, [(free, 1), (y[arc], -1), .. cuts.Where((_, i) => needs[i] > 0).Select(cut => (cut, 1.0))]);
            }
        }

        var solution = program.Solve();
        return solution.Found ? (Trace(state.Network, tunnel, x, solution), Trace(state.Network, tunnel, y, solution)) : null;
    }

    /// <summary>Flow balance, and Li and Yeung's addition against loops: no router is entered twice.</summary>
    private static void AddPath(LinearProgram program, Network network, Tunnel tunnel, int[] uses)
    {
        for (var router = 0; router < network.Routers.Count; router++)
        {
            var leaving = network.Leaving(router).ToArray();
            program.Exactly(
                router == tunnel.From ? 1
                    : router == tunnel.To ? -1
                    : 0,
                leaving.SelectMany(arc => new[] { (uses[arc], 1.0), (uses[Arc.Reverse(arc)], -1.0) })
            );
            program.AtMost(router == tunnel.From ? 0 : 1, leaving.Select(arc => (uses[Arc.Reverse(arc)], 1.0)));
        }
    }

    /// <summary>Follows the path from the head-end, which leaves out any free cycle that lies apart from it.</summary>
    private static Route Trace(Network network, Tunnel tunnel, int[] uses, Solution solution)
    {
        List<int> arcs = [];
        for (var router = tunnel.From; router != tunnel.To; router = network.To(arcs[^1]))
        {
            arcs.Add(network.Leaving(router).ToArray().First(arc => solution.IsSet(uses[arc])));
        }

        return new Route([.. arcs]);
    }
}
