using Emulator.Model;
using Emulator.Protection.Paths;
using Emulator.Protection.Recovery.EndToEnd.Arrivals;

namespace Emulator.Protection.Recovery.EndToEnd.Joint;

/// <summary>
/// Solves a <see cref="JointScheme"/>'s program without a solver, so that a router can: best-first branch and bound over the
/// working path's first arcs. A further arc only adds failures to survive, so the cheapest backup for the beginning of a path
/// is a lower bound for every way of finishing it. The first whole path to leave the queue is therefore optimal.
/// </summary>
internal static class PairSearch
{
    /// <summary>The problem is NP-hard. After this many branches the best whole path seen stands in for the optimum.</summary>
    public const int MostBranches = 5_000;

    public static (Route Working, Route? Backup)? Solve(JointScheme scheme, NetworkState state, Tunnel tunnel)
    {
        var network = state.Network;
        var toGo = CandidateSets.HopsFrom(network, tunnel.To, []);
        var unavoidable = Unavoidable(state, tunnel);
        (Route? Path, double Cost) best = (null, double.PositiveInfinity);

        // Among equal bounds the shorter working path comes first, and then the branch that is nearer its end.
        PriorityQueue<Route, (double Bound, int Hops, int ToGo)> open = new([(new Route([]), (0, 0, 0))]);
        for (var branches = 0; branches < MostBranches && open.TryDequeue(out var begun, out _); branches++)
        {
            var router = begun.Hops == 0 ? tunnel.From : network.To(begun.Arcs[^1]);
            if (router == tunnel.To)
            {
                return (begun, null);
            }

            foreach (var arc in network.Leaving(router))
            {
                var next = network.To(arc);
                if (state.Residual(arc) < tunnel.Bandwidth || begun.Arcs.Any(earlier => network.From(earlier) == next))
                {
                    continue;
                }

                var path = new Route(begun.Arcs.Add(arc));
                if (!network.Admits(tunnel, path))
                {
                    continue;
                }
                var bound = next == tunnel.To ? scheme.Objective(state, tunnel, path) : Bound(path, path.Hops + toGo[next]);
                if (bound <= best.Cost && double.IsFinite(bound))
                {
                    open.Enqueue(path, (bound, path.Hops + toGo[next], toGo[next]));
                    best = next == tunnel.To ? (path, bound) : best;
                }
            }
        }

        return best.Path is null ? null : (best.Path, null);

        // The virtual cost is left out: a free arc may yet come to cost something less than it.
        double Bound(Route path, int leastHops)
        {
            var workingCost = (double)tunnel.Bandwidth * leastHops;
            if (workingCost > best.Cost)
            {
                return workingCost;
            }

            var failures = Array.FindAll(state.Failures.Cutting(path), k =>
                !unavoidable.Contains(k) && state.Failures[k].Router != tunnel.To
            );
            var request = new BackupRequest(tunnel, path, failures, [.. failures.SelectMany(k => state.Failures[k].Links)], 0);
            return workingCost + (failures.Length == 0 ? 0 : scheme.Epsilon * JointScheme.CheapestBackup(state, request, 0).Cost);
        }
    }

    /// <summary>The failures that part a tunnel's ends. They cut every path, so any one path shows them all.</summary>
    public static int[] Unavoidable(NetworkState state, Tunnel tunnel) =>
        WorkingPaths.Shortest(state, tunnel) is { } path
            ? Array.FindAll(state.Failures.Cutting(path), k => !state.Network.Joins(tunnel, state.Failures[k].Links))
            : [];
}
