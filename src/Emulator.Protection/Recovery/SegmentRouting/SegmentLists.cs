using Emulator.Model;
using Emulator.Protection.Paths;

namespace Emulator.Protection.Recovery.SegmentRouting;

/// <summary>From a tunnel's path or constraints to the segments that its head-end pushes (RFC 9256, 5).</summary>
internal static class SegmentLists
{
    /// <summary>Empty if the tunnel has no path, or none that fits in so many labels.</summary>
    public static Sid[] Of(IgpDistances igp, Tunnel tunnel, int maxLabels) =>
        Of(igp, tunnel, ChosenPath(igp.Network, tunnel, igp.Down), maxLabels);

    /// <summary>The same, once <see cref="ChosenPath"/> is known.</summary>
    public static Sid[] Of(IgpDistances igp, Tunnel tunnel, Route? chosen, int maxLabels) =>
        chosen is not null
            ? Encode(igp, chosen) is var list && Labels(igp, tunnel.From, list) <= maxLabels
                ? list
                : []
            : !tunnel.IsConstrained && igp.Joins(tunnel.From, tunnel.To)
                ? [new Sid(tunnel.To)]
                : [];

    /// <summary>The explicit path while it is whole, or the shortest within the constraints. Bandwidth plays no part.</summary>
    public static Route? ChosenPath(Network network, Tunnel tunnel, IReadOnlyList<int> down)
    {
        if (tunnel.Path is { } path && !path.Arcs.Any(arc => down.Contains(Arc.Link(arc))) && network.Admits(tunnel, path))
        {
            return path;
        }

        if (!tunnel.IsConstrained)
        {
            return null;
        }

        var search = new PathSearch(network);
        var metrics = WorkingPaths.Metrics(network, tunnel, arc => !down.Contains(Arc.Link(arc)));
        return WorkingPaths.FirstOption(search, tunnel, metrics)
            ?? (tunnel.HasDynamicOption ? search.Cheapest(tunnel, metrics) : null);
    }

    /// <summary>
    /// The fewest labels that lead along just this path. The head-end's own adjacency takes none, but it is used only where that
    /// saves one: a node segment can be repaired round the next router too.
    /// </summary>
    public static Sid[] Encode(IgpDistances igp, Route path)
    {
        var head = igp.Network.From(path.Arcs[0]);
        Sid[] plain = [.. Longest(igp, path, start: 0)];
        Sid[] pinned = [Sid.Adjacency(igp.Network, path.Arcs[0]), .. Longest(igp, path, start: 1)];
        return Labels(igp, head, pinned) < Labels(igp, head, plain) ? pinned : plain;
    }

    /// <summary>A first segment that ends at the next hop needs no label.</summary>
    public static int Labels(IgpDistances igp, int head, Sid[] list) =>
        list.Length
        - (
            list[0].Over is not null || igp.NextHops(head, list[0].To).TrueForAll(arc => igp.Network.To(arc) == list[0].To)
                ? 1
                : 0
        );

    /// <summary>Each part of an only shortest path is one too, so going as far as possible each time takes the fewest segments.</summary>
    private static IEnumerable<Sid> Longest(IgpDistances igp, Route path, int start)
    {
        while (start < path.Hops)
        {
            var end = start;
            while (end < path.Hops && IsOnlyShortest(igp, path.Arcs.AsSpan()[start..(end + 1)]))
            {
                end++;
            }

            yield return end > start ? new Sid(igp.Network.To(path.Arcs[end - 1])) : Sid.Adjacency(igp.Network, path.Arcs[start]);
            start = Math.Max(end, start + 1);
        }
    }

    private static bool IsOnlyShortest(IgpDistances igp, ReadOnlySpan<int> arcs)
    {
        foreach (var arc in arcs)
        {
            if (igp.NextHops(igp.Network.From(arc), igp.Network.To(arcs[^1])) is not [var only] || only != arc)
            {
                return false;
            }
        }

        return true;
    }
}
