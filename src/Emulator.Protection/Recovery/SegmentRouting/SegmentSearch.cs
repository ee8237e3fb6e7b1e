using Emulator.Model;

namespace Emulator.Protection.Recovery.SegmentRouting;

/// <summary>A first arc, and the segments that lead from its far end to a router that delivers the traffic by itself.</summary>
internal sealed record Steering(int FirstArc, Sid[] Segments)
{
    /// <summary>The labels that a packet leaves with. The destination's own is popped by the router before it.</summary>
    public int Labels(Network network, int destination) =>
        Segments.Length + ((Segments is [.., var last] ? last.To : network.To(FirstArc)) == destination ? 0 : 1);
}

/// <summary>
/// The fewest segments that keep traffic on post-convergence paths from one router, while others still forward as before
/// (RFC 9855, 5). It searches breadth first over all equal paths: level n holds the routers that n segments can reach. Level 1 is
/// the extended P-space, and the search for a destination ends at the first router in its Q-space.
/// </summary>
internal sealed class SegmentSearch
{
    private readonly IgpDistances igp;
    private readonly int[] failed;
    private readonly Func<int, int, bool> isSafe;
    private readonly long[] converged;
    private readonly Steering?[] reached;
    private readonly List<List<int>> levels =
    [
        [],
    ];

    /// <param name="failed">The links that the paths go without.</param>
    /// <param name="isSafe">Whether a node segment from one router to another can be relied on.</param>
    public SegmentSearch(IgpDistances igp, int source, int[] failed, Func<int, int, bool> isSafe)
    {
        this.igp = igp;
        this.failed = failed;
        this.isSafe = isSafe;
        converged = igp.From(source, failed);
        reached = new Steering?[converged.Length];
        foreach (var arc in Network.Leaving(source))
        {
            if (IsNewStep(arc))
            {
                Reach(Network.To(arc), new Steering(arc, []));
            }
        }
    }

    private Network Network => igp.Network;

    /// <summary>Null if the failure cuts the destination off.</summary>
    public Steering? To(int destination)
    {
        for (var level = 0; converged[destination] < IgpDistances.Unreachable; level++)
        {
            if (level == levels.Count)
            {
                AddLevel();
            }

            if (levels[level] is [])
            {
                break;
            }

            foreach (var router in levels[level])
            {
                if (router == destination || Spans(router, destination))
                {
                    return reached[router];
                }
            }
        }

        return null;
    }

    /// <summary>Of two lists that are as long, that with a node segment wins, since it spreads over equal paths.</summary>
    private void AddLevel()
    {
        var last = levels[^1];
        levels.Add([]);
        foreach (var from in last)
        {
            for (var to = 0; to < reached.Length; to++)
            {
                if (reached[to] is null && Spans(from, to))
                {
                    Extend(from, new Sid(to));
                }
            }
        }

        foreach (var from in last)
        {
            foreach (var arc in Network.Leaving(from))
            {
                if (IsNewStep(arc))
                {
                    Extend(from, Sid.Adjacency(Network, arc));
                }
            }
        }
    }

    private bool Spans(int from, int to) => converged[from] + igp.Between(from, to) == converged[to] && isSafe(from, to);

    private bool IsNewStep(int arc) =>
        reached[Network.To(arc)] is null
        && converged[Network.To(arc)] < IgpDistances.Unreachable
        && converged[Network.From(arc)] + igp.Metric(arc) == converged[Network.To(arc)]
        && !failed.Contains(Arc.Link(arc));

    private void Extend(int from, Sid segment)
    {
        var before = reached[from]!;
        Reach(segment.To, before with { Segments = [.. before.Segments, segment] });
    }

    private void Reach(int router, Steering steering)
    {
        reached[router] = steering;
        levels[^1].Add(router);
    }
}
