using Emulator.Model;

namespace Emulator.Protection.Paths;

/// <summary>
/// The way out of a trap (Liu, II-A): a cheapest flow of two units. A link or router takes the second unit only at a
/// prohibitive price, so the two paths meet at bridges and cut routers and nowhere else.
/// </summary>
internal static class DisjointPair
{
    private const long SharingPrice = 1L << 40;

    /// <summary>The shorter path of the cheapest pair, or null where no path exists.</summary>
    public static Route? Shorter(Network network, int from, int to, long[] costs, bool routerDisjoint)
    {
        // Router r is entered at vertex 2r and left at vertex 2r + 1.
        List<Edge> edges = [];
        for (var router = 0; router < network.Routers.Count; router++)
        {
            AddUnits(edges, 2 * router, (2 * router) + 1, 0, routerDisjoint ? SharingPrice : 0, arc: -1);
        }

        for (var arc = 0; arc < network.ArcCount; arc++)
        {
            if (costs[arc] != PathSearch.Forbidden)
            {
                AddUnits(edges, (2 * network.From(arc)) + 1, 2 * network.To(arc), costs[arc], SharingPrice, arc);
            }
        }

        for (var unit = 0; unit < 2; unit++)
        {
            if (!Augment(edges, 2 * network.Routers.Count, (2 * from) + 1, 2 * to))
            {
                return null;
            }
        }

        var withinFlow = new long[network.ArcCount];
        Array.Fill(withinFlow, PathSearch.Forbidden);
        foreach (var edge in edges.Where(edge => edge.Used && edge.Arc >= 0))
        {
            withinFlow[edge.Arc] = costs[edge.Arc];
        }

        return new PathSearch(network).Cheapest(from, to, withinFlow);
    }

    private static void AddUnits(List<Edge> edges, int from, int to, long cost, long surcharge, int arc)
    {
        edges.Add(new Edge(from, to, cost, arc));
        edges.Add(new Edge(from, to, cost + surcharge, arc));
    }

    /// <summary>Sends one more unit, by Bellman-Ford: a used edge runs backwards at its negative cost.</summary>
    private static bool Augment(List<Edge> edges, int vertices, int source, int sink)
    {
        var distance = new long[vertices];
        var arrival = new Edge?[vertices];
        Array.Fill(distance, long.MaxValue);
        distance[source] = 0;
        for (var changed = true; changed; )
        {
            changed = false;
            foreach (var edge in edges)
            {
                var (from, to, cost) = edge.Used ? (edge.To, edge.From, -edge.Cost) : (edge.From, edge.To, edge.Cost);
                if (distance[from] != long.MaxValue && distance[from] + cost < distance[to])
                {
                    (distance[to], arrival[to], changed) = (distance[from] + cost, edge, true);
                }
            }
        }

        for (var vertex = sink; arrival[vertex] is { } edge; edge.Used = !edge.Used)
        {
            vertex = edge.Used ? edge.To : edge.From;
        }

        return arrival[sink] is not null;
    }

    private sealed record Edge(int From, int To, long Cost, int Arc)
    {
        public bool Used { get; set; }
    }
}
