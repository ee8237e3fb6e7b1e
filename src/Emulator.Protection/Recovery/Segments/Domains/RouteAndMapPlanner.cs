using Emulator.Model;
using Emulator.Protection.Paths;

namespace Emulator.Protection.Recovery.Segments.Domains;

/// <summary>
/// Routes on a mesh with one virtual link for each pair of a domain's border routers, priced as if virtual links had nothing
/// in common.
/// Each domain then maps its links to intra-paths with exact knowledge, and may find none that is disjoint from the working
/// segment.
/// </summary>
internal sealed class RouteAndMapPlanner(FailureSet failures, SegmentRules rules) : ISegmentPlanner
{
    private readonly NetworkState state = new(failures, rules.Shared ? Reservation.Shared : Reservation.Dedicated);
    private readonly DomainLayout layout = new(failures.Network);
    private readonly Dictionary<(EdgeKind, uint, uint), SpareRow> meshRows = [];
    private readonly Dictionary<Placement, List<Booking>> booked = new(ReferenceEqualityComparer.Instance);

    private Network Network => failures.Network;

    public long Working(int arc) => state.Working[arc];

    public long Spare(int arc) => state.Spare(arc);

    public Placement Add(Tunnel tunnel)
    {
        var request = new SegmentRequest((uint)tunnel.From, (uint)tunnel.To, tunnel.Bandwidth)
        {
            Protected = tunnel.Protected,
            BackupBandwidth = tunnel.BackupBandwidth,
        };
        long[] metrics =
        [
            .. Enumerable
                .Range(0, Network.ArcCount)
                .Select(arc => state.Residual(arc) >= tunnel.Bandwidth ? Network.TeMetricOf(arc) : PathSearch.Forbidden),
        ];
        var open = OpenDomains(tunnel);
        int[] vertices =
        [
            .. Enumerable
                .Range(0, Network.Routers.Count)
                .Where(r => layout.IsBorder(r) || r == tunnel.From || r == tunnel.To || open.Contains(layout.DomainOf(r))),
        ];
        if (
            Route(tunnel, request, new EdgeGraph(Mesh(vertices, open, metrics))) is not { } route
            || Map(route.Working, vertices, metrics) is not { } pieces
        )
        {
            return new Placement(tunnel, null, null);
        }

        var working = new Route([.. pieces.SelectMany(piece => piece.Arcs)]);
        state.AddWorking(working, tunnel.Bandwidth);
        List<Booking> bookings = [];
        foreach (var segment in route.Segments)
        {
            var head = Links(segment.Head);
            var until = Links(segment.Until);
            var tail = Links(segment.Tail);
            int[] covered = [.. failures.Cutting(working).Where(k => IsCovered(failures[k]))];
            var backup = new BackupRequest(
                tunnel,
                working,
                covered,
                [.. covered.SelectMany(k => failures[k].Links).Distinct()],
                0
            );
            if (covered.Length > 0 && Map(segment.Backup, vertices, state.AddedSpare(backup).ToArray()) is { } mapped)
            {
                var physical = new BackupSegment(head, until, tail, new Route([.. mapped.SelectMany(piece => piece.Arcs)]));
                bookings.Add(new Booking(segment, physical, covered));
                Book(bookings[^1], tunnel.BackupBandwidth);
            }

            bool IsCovered(Failure failure) =>
                working.Arcs.TakeWhile(arc => !failure.Links.Contains(Arc.Link(arc))).Count() is var first
                && head <= first
                && first < until
                && Network.Joins(tunnel.From, tunnel.To, failure.Links);
        }

        var placement = new Placement(tunnel, working, null) { Segments = bookings.ConvertAll(booking => booking.Physical) };
        booked[placement] = bookings;
        return placement;

        int Links(int position) => pieces.Take(position).Sum(piece => piece.Hops);
    }

    public void Remove(Placement placement)
    {
        if (booked.Remove(placement, out var bookings))
        {
            state.RemoveWorking(placement.Working!, placement.Tunnel.Bandwidth);
            bookings.ForEach(booking => Book(booking, -placement.Tunnel.BackupBandwidth));
        }
    }

    /// <summary>
    /// The domains that are routed link by link, as if each router were a domain: those that an explicit path names, and the
    /// one that a request begins and ends inside. Its mesh might offer that request one virtual link, and so no backup.
    /// </summary>
    private HashSet<int> OpenDomains(Tunnel tunnel)
    {
        var isInside =
            layout.DomainOf(tunnel.From) == layout.DomainOf(tunnel.To)
            && !(layout.IsBorder(tunnel.From) && layout.IsBorder(tunnel.To));
        return [.. (tunnel.Path?.Routers(Network) ?? (isInside ? [tunnel.From] : [])).Select(layout.DomainOf)];
    }

    private SegmentedRoute? Route(Tunnel tunnel, SegmentRequest request, EdgeGraph graph) =>
        tunnel.Path is { } path
            ? SegmentedPaths.Protect(
                graph,
                rules,
                request,
                [.. path.Arcs.Select(arc => graph.Edges.First(edge => edge.Kind == EdgeKind.Crossing && edge.Name == arc))]
            )
            : SegmentedPaths.Route(graph, rules, request);

    /// <summary>A virtual link is as long as its shortest intra-path that has room, and fails on its own.</summary>
    private IEnumerable<Edge> Mesh(int[] vertices, HashSet<int> open, long[] metrics)
    {
        foreach (
            var arc in Enumerable
                .Range(0, Network.ArcCount)
                .Where(arc => layout.Crosses(arc) || open.Contains(layout.DomainOf(Network.From(arc))))
        )
        {
            var link = new Route([arc]);
            var edge = NewEdge(EdgeKind.Crossing, link, name: arc, risk: Arc.Link(arc));
            edge.Risks =
            [
                .. edge.Risks,
                .. failures
                    .Cutting(link)
                    .Select(k => failures[k])
                    .Where(failure => failure.Scope == FailureScope.Srlg)
                    .Select(srlg => new Risk(RiskKind.Srlg, srlg.Group)),
            ];
            yield return edge;
        }

        foreach (var from in vertices.Where(from => !open.Contains(layout.DomainOf(from))))
        {
            foreach (var to in vertices.Where(to => to != from && layout.DomainOf(to) == layout.DomainOf(from)))
            {
                if (IntraPath(from, to, vertices, metrics) is { } shortest)
                {
                    var pair = Network.Links.Count + (Math.Min(from, to) * Network.Routers.Count) + Math.Max(from, to);
                    yield return NewEdge(EdgeKind.Virtual, shortest, name: to, risk: pair);
                }
            }
        }
    }

    private Edge NewEdge(EdgeKind kind, Route path, int name, int risk)
    {
        var edge = new Edge(kind, (uint)Network.From(path.Arcs[0]), (uint)Network.To(path.Arcs[^1]), (uint)name)
        {
            Length = path.Hops,
            Metric = path.Metric(Network),
            Risks = [new Risk(RiskKind.Link, (uint)risk)],
            Residual = path.Arcs.Min(state.Residual),
        };
        meshRows.TryAdd(edge.Key, edge.Spare);
        edge.Spare = meshRows[edge.Key];
        return edge;
    }

    /// <summary>The arcs under each edge, chosen so that together they form no loop; null when a domain finds none.</summary>
    private List<Route>? Map(Edge[] edges, int[] vertices, long[] costs)
    {
        List<Route> pieces = [];
        foreach (var edge in edges)
        {
            var piece =
                edge.Kind == EdgeKind.Crossing
                    ? costs[edge.Name] == PathSearch.Forbidden
                        ? null
                        : new Route([(int)edge.Name])
                    : IntraPath(
                        (int)edge.From,
                        (int)edge.To,
                        [.. vertices, .. pieces.SelectMany(earlier => earlier.Routers(Network))],
                        costs
                    );
            if (piece is null)
            {
                return null;
            }

            pieces.Add(piece);
        }

        return pieces;
    }

    private Route? IntraPath(int from, int to, int[] avoided, long[] costs)
    {
        long[] direct = [.. costs];
        foreach (var router in avoided)
        {
            foreach (var arc in Network.Leaving(router))
            {
                direct[arc] = router != from || layout.Crosses(arc) ? PathSearch.Forbidden : direct[arc];
            }
        }

        return state.Search.Cheapest(from, to, direct);
    }

    private void Book(Booking booking, long bandwidth)
    {
        Array.ForEach(booking.OnMesh.Backup, edge => edge.Spare.Add(rules.Shared ? booking.OnMesh.Activating : [], bandwidth));
        if (bandwidth > 0)
        {
            state.AddBackup(booking.Physical.Backup, booking.Activating, bandwidth);
        }
        else
        {
            state.RemoveBackup(booking.Physical.Backup, booking.Activating, -bandwidth);
        }
    }

    private sealed record Booking(Segment OnMesh, BackupSegment Physical, int[] Activating);
}
