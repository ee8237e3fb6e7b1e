using Emulator.Model;

namespace Emulator.Protection.Paths;

/// <summary>
/// Where an IGP sends the traffic for one destination. Of equal next hops a router takes its first port or, with ECMP, all of
/// them in equal parts. It holds scratch space, so it belongs to one thread.
/// </summary>
/// <param name="metrics">By arc. The caller may change them between searches.</param>
internal sealed class ShortestPaths(Network network, int[] metrics, bool equalCost)
{
    private readonly long[] distance = new long[network.Routers.Count];
    private readonly long[] passing = new long[network.Routers.Count];
    private readonly bool[] failed = new bool[network.Links.Count];
    private readonly List<int> nearestFirst = [];
    private readonly PriorityQueue<int, long> frontier = new();
    private int destination;

    public static int[] MetricsOf(Network network) => [.. Enumerable.Range(0, network.ArcCount).Select(network.IgpMetricOf)];

    /// <summary>Each tunnel's route by the first of equal next hops; null where nothing joins its ends.</summary>
    public static Route?[] Routes(Network network, IReadOnlyList<Tunnel> tunnels, int[] metrics)
    {
        var paths = new ShortestPaths(network, metrics, equalCost: false);
        var routes = new Route?[tunnels.Count];
        foreach (var same in tunnels.Index().GroupBy(each => each.Item.To))
        {
            paths.Search(same.Key, []);
            foreach (var (index, tunnel) in same)
            {
                routes[index] = paths.From(tunnel.From);
            }
        }

        return routes;
    }

    /// <summary>Menth's C_∅ of SSP, by hop count: the least capacity that carries the tunnels at all, in bit/s.</summary>
    public static long LeastCapacity(Network network, IEnumerable<Tunnel> tunnels)
    {
        List<Tunnel> all = [.. tunnels];
        return all.Zip(Routes(network, all, [.. Enumerable.Repeat(1, network.ArcCount)]), (tunnel, route) =>
                (route?.Hops ?? 0) * tunnel.Bandwidth
            )
            .Sum();
    }

    public void Search(int to, ReadOnlySpan<int> failedLinks)
    {
        Array.Fill(distance, long.MaxValue);
        Array.Clear(failed);
        foreach (var link in failedLinks)
        {
            failed[link] = true;
        }

        nearestFirst.Clear();
        (destination, distance[to]) = (to, 0);
        frontier.Enqueue(to, 0);
        while (frontier.TryDequeue(out var router, out var reached))
        {
            if (reached > distance[router])
            {
                continue;
            }

            nearestFirst.Add(router);
            foreach (var arc in network.Leaving(router))
            {
                if (
                    !failed[Arc.Link(arc)]
                    && reached + metrics[Arc.Reverse(arc)] is var through
                    && through < distance[network.To(arc)]
                )
                {
                    distance[network.To(arc)] = through;
                    frontier.Enqueue(network.To(arc), through);
                }
            }
        }
    }

    /// <summary>Adds the traffic to the arcs. That of a router which is cut off goes nowhere.</summary>
    /// <param name="offered">By router, in bit/s.</param>
    public void Carry(ReadOnlySpan<long> offered, Span<long> loads)
    {
        offered.CopyTo(passing);
        for (var i = nearestFirst.Count - 1; i > 0; i--)
        {
            var router = nearestFirst[i];
            var ways = 0;
            foreach (var arc in passing[router] > 0 ? network.Leaving(router) : [])
            {
                ways += (equalCost || ways == 0) && Leads(arc) ? 1 : 0;
            }

            for (var port = 0; ways > 0; port++)
            {
                if (network.Leaving(router)[port] is var arc && Leads(arc))
                {
                    var part = passing[router] / ways--;
                    passing[router] -= part;
                    passing[network.To(arc)] += part;
                    loads[arc] += part;
                }
            }
        }
    }

    /// <summary>The path by each router's first next hop; null when the router is cut off.</summary>
    public Route? From(int router)
    {
        List<int> arcs = [];
        for (var at = router; at != destination && distance[at] != long.MaxValue; at = network.To(arcs[^1]))
        {
            arcs.Add(network.Leaving(at).ToArray().First(Leads));
        }

        return arcs.Count == 0 ? null : new Route([.. arcs]);
    }

    private bool Leads(int arc) =>
        !failed[Arc.Link(arc)] && distance[network.From(arc)] - metrics[arc] == distance[network.To(arc)];
}
