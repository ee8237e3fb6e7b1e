using System.Runtime.InteropServices;
using Emulator.Model;

namespace Emulator.Protection.Paths;

/// <summary>Dijkstra's algorithm on flat arrays that one thread reuses from search to search.</summary>
internal sealed class PathSearch(Network network)
{
    /// <summary>The cost of an arc that the path must not use.</summary>
    public const long Forbidden = long.MaxValue;

    // Costs are scaled by this and a hop adds one, so that of two equally cheap paths the shorter wins.
    private readonly long hopScale = network.Routers.Count;
    private readonly long[] distance = new long[network.Routers.Count];
    private readonly int[] arrival = new int[network.Routers.Count];
    private readonly PriorityQueue<int, long> frontier = new(network.ArcCount + 1);

    /// <summary>The cheapest route, or null where every way is <see cref="Forbidden"/>.</summary>
    /// <param name="costs">By arc, none negative.</param>
    public Route? Cheapest(int from, int to, ReadOnlySpan<long> costs)
    {
        if (!Search(from, to, costs))
        {
            return null;
        }

        var arcs = new int[distance[to] % hopScale];
        for (int hop = arcs.Length - 1, router = to; hop >= 0; router = network.From(arcs[hop--]))
        {
            arcs[hop] = arrival[router];
        }

        return new Route(ImmutableCollectionsMarshal.AsImmutableArray(arcs));
    }

    private bool Search(int from, int to, ReadOnlySpan<long> costs)
    {
        Array.Fill(distance, long.MaxValue);
        distance[from] = 0;
        frontier.Clear();
        frontier.Enqueue(from, 0);
        while (frontier.TryDequeue(out var router, out var reached))
        {
            if (router == to)
            {
                return true;
            }

            if (reached > distance[router])
            {
                continue;
            }

            foreach (var arc in network.Leaving(router))
            {
                var next = network.To(arc);
                if (costs[arc] != Forbidden && reached + (costs[arc] * hopScale) + 1 is var through && through < distance[next])
                {
                    distance[next] = through;
                    arrival[next] = arc;
                    frontier.Enqueue(next, through);
                }
            }
        }

        return false;
    }
}
