using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Emulator.Model;

namespace Emulator.Protection.Recovery.EndToEnd.Arrivals;

/// <summary>
/// Lo and Chuang's provisioned sets: every loop-free path within a few hops of the shortest, shortest first. They follow from
/// the topology alone, so each is listed when first wanted and then remembered.
/// </summary>
/// <param name="most">The paper has no cap, but a set grows exponentially with the routers' degree.</param>
internal sealed class CandidateSets(int extraHops, int most)
{
    private const int MostRemembered = 400_000;

    // Dead ends could make the walk exponential even where it finds few paths.
    private const int StepsPerPath = 2_000;

    private readonly ConditionalWeakTable<
        FailureSet,
        ConcurrentDictionary<(int From, int To, Route? Working, int Tabu), Route[]>
    > known = [];

    public static SchemeOption ExtraHops { get; } =
        SchemeOption.Whole("extra-hops", 3, 0, 10, "By how many hops a candidate path may exceed the shortest");

    public static SchemeOption Most { get; } =
        SchemeOption.Whole("set-size", 64, 1, 10_000, "The most paths in a candidate set; the shortest are kept");

    public static CandidateSets From(SchemeOptions options) => new(options.Whole(ExtraHops), options.Whole(Most));

    public Route[] Working(FailureSet failures, int from, int to) => Recall(failures, from, to, null, []);

    public Route[] Backups(FailureSet failures, BackupRequest request) =>
        Admitted(
            failures.Network,
            request.Tunnel,
            Recall(failures, request.Tunnel.From, request.Tunnel.To, request.Working, request.TabuLinks)
        );

    /// <summary>Each router's distance in hops from one router, or the number of routers where there is no way.</summary>
    public static int[] HopsFrom(Network network, int origin, int[] withoutLinks)
    {
        var hops = new int[network.Routers.Count];
        Array.Fill(hops, hops.Length);
        hops[origin] = 0;
        for (var pending = new Queue<int>([origin]); pending.TryDequeue(out var router); )
        {
            foreach (var arc in network.Leaving(router))
            {
                if (hops[network.To(arc)] == hops.Length && !withoutLinks.Contains(Arc.Link(arc)))
                {
                    hops[network.To(arc)] = hops[router] + 1;
                    pending.Enqueue(network.To(arc));
                }
            }
        }

        return hops;
    }

    private static Route[] Admitted(Network network, Tunnel tunnel, Route[] set) =>
        Array.TrueForAll(set, route => network.Admits(tunnel, route))
            ? set
            : Array.FindAll(set, route => network.Admits(tunnel, route));

    private Route[] Recall(FailureSet failures, int from, int to, Route? working, int[] tabu)
    {
        var sets = known.GetOrCreateValue(failures);
        if (sets.TryGetValue((from, to, working, tabu.Aggregate(0, (hash, link) => (hash * 397) + link)), out var set))
        {
            return set;
        }

        if ((long)sets.Count * most > MostRemembered)
        {
            sets.Clear();
        }

        return sets[(from, to, working, tabu.Aggregate(0, (hash, link) => (hash * 397) + link))] = List(
            failures.Network,
            from,
            to,
            tabu
        );
    }

    /// <summary>A set that keeps off the tabu links, listed afresh.</summary>
    public Route[] List(Network network, int from, int to, int[] tabu)
    {
        var toGo = HopsFrom(network, to, tabu);
        var arcs = new int[toGo.Length];
        var visited = new bool[toGo.Length];
        var steps = (long)most * StepsPerPath;
        List<Route> found = [];
        for (var length = toGo[from]; length <= toGo[from] + extraHops && length < toGo.Length; length++)
        {
            Walk(from, 0, length);
        }

        return [.. found];

        void Walk(int router, int hops, int length)
        {
            if (router == to)
            {
                if (hops == length)
                {
                    found.Add(new Route([.. arcs.AsSpan(0, hops)]));
                }

                return;
            }

            visited[router] = true;
            foreach (var arc in network.Leaving(router))
            {
                var next = network.To(arc);
                if (
                    !visited[next]
                    && hops + 1 + toGo[next] <= length
                    && !tabu.Contains(Arc.Link(arc))
                    && found.Count < most
                    && steps-- > 0
                )
                {
                    arcs[hops] = arc;
                    Walk(next, hops + 1, length);
                }
            }

            visited[router] = false;
        }
    }
}
