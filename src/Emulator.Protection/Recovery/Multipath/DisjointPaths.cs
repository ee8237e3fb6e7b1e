using Emulator.Model;

namespace Emulator.Protection.Recovery.Multipath;

/// <summary>
/// Up to k disjoint paths of least total metric (Menth, 3.1), as a cheapest flow of k units. Each new unit may undo part of an
/// earlier one, which is what taking shortest paths one by one cannot do. It holds scratch space, so it belongs to one thread.
/// </summary>
internal sealed class DisjointPaths
{
    private readonly Network network;

    // Router r is entered at vertex 2r and left at vertex 2r + 1. Edge 2e is arc e or, past the arcs, the way through a router;
    // edge 2e + 1 undoes it.
    private readonly int[] target;
    private readonly long[] cost;
    private readonly int[] room;
    private readonly int[][] leaving;
    private readonly long[] distance;
    private readonly int[] arrival;
    private readonly bool[] queued;
    private readonly Queue<int> queue = [];

    public DisjointPaths(Network network)
    {
        this.network = network;
        var arcs = Enumerable.Range(0, network.ArcCount);
        var routers = Enumerable.Range(0, network.Routers.Count);
        target =
        [
            .. arcs.SelectMany(arc => new[] { 2 * network.To(arc), (2 * network.From(arc)) + 1 }),
            .. routers.SelectMany(router => new[] { (2 * router) + 1, 2 * router }),
        ];
        cost = new long[target.Length];

        var byOrigin = Enumerable.Range(0, target.Length).ToLookup(edge => target[edge ^ 1]);
        leaving = [.. Enumerable.Range(0, 2 * network.Routers.Count).Select(vertex => byOrigin[vertex].ToArray())];
        room = new int[target.Length];
        distance = new long[leaving.Length];
        arrival = new int[leaving.Length];
        queued = new bool[leaving.Length];
    }

    /// <summary>The paths, shortest first.</summary>
    /// <param name="perLink">How many paths may use each link.</param>
    /// <param name="perRouter">How many may pass through each router.</param>
    public List<Route> Find(Tunnel tunnel, int most, ReadOnlySpan<int> perLink, ReadOnlySpan<int> perRouter)
    {
        Array.Clear(room);
        for (var e = 0; e < room.Length / 2; e++)
        {
            room[2 * e] = e < network.ArcCount ? perLink[Arc.Link(e)] : perRouter[e - network.ArcCount];
        }

        for (var arc = 0; arc < network.ArcCount; arc++)
        {
            // A hop adds one, so that of two layouts with the same metric the one with fewer hops wins.
            cost[2 * arc] = (tunnel.Constraints.MetricOf(network, arc) * network.ArcCount) + 1;
            cost[(2 * arc) + 1] = -cost[2 * arc];
            room[2 * arc] = network.Allows(tunnel, arc) ? room[2 * arc] : 0;
        }

        var units = 0;
        while (units < most && Augment((2 * tunnel.From) + 1, 2 * tunnel.To))
        {
            units++;
        }

        return
        [
            .. Enumerable
                .Range(0, units)
                .Select(_ => TakePath(tunnel.From, tunnel.To))
                .Distinct()
                .OrderBy(path => tunnel.Constraints.MetricOf(network, path.Arcs)),
        ];
    }

    /// <summary>Sends one more unit, by Bellman-Ford with a queue, since undoing an edge has a negative cost.</summary>
    private bool Augment(int source, int sink)
    {
        Array.Fill(distance, long.MaxValue);
        distance[source] = 0;
        queue.Enqueue(source);
        while (queue.TryDequeue(out var vertex))
        {
            queued[vertex] = false;
            foreach (var edge in leaving[vertex])
            {
                var next = target[edge];
                if (room[edge] > 0 && distance[vertex] + cost[edge] < distance[next])
                {
                    (distance[next], arrival[next]) = (distance[vertex] + cost[edge], edge);
                    if (!queued[next])
                    {
                        queued[next] = true;
                        queue.Enqueue(next);
                    }
                }
            }
        }

        for (var vertex = sink; vertex != source && distance[sink] != long.MaxValue; vertex = target[arrival[vertex] ^ 1])
        {
            room[arrival[vertex]]--;
            room[arrival[vertex] ^ 1]++;
        }

        return distance[sink] != long.MaxValue;
    }

    /// <summary>A cheapest flow has no cycle, so any walk along it is a path.</summary>
    private Route TakePath(int from, int to)
    {
        List<int> arcs = [];
        for (var router = from; router != to; router = network.To(arcs[^1]))
        {
            var port = 0;
            while (room[(2 * network.Leaving(router)[port]) + 1] == 0)
            {
                port++;
            }

            arcs.Add(network.Leaving(router)[port]);
            room[(2 * arcs[^1]) + 1]--;
        }

        return new Route([.. arcs]);
    }
}
