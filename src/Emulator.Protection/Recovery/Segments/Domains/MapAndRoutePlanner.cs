using Emulator.Model;
using Emulator.Protection.Paths;

namespace Emulator.Protection.Recovery.Segments.Domains;

/// <summary>
/// Routes each request as its head-end and the border routers would, each on its own view, but with nothing stale.
/// </summary>
internal sealed class MapAndRoutePlanner : ISegmentPlanner
{
    private const int MostCrankbacks = 8;

    private readonly SegmentRules rules;
    private readonly MappingRules mapping;
    private readonly Dictionary<Placement, SegmentedRoute> booked = new(ReferenceEqualityComparer.Instance);
    private HashSet<Edge> saturated = [];
    private long largest;

    public MapAndRoutePlanner(FailureSet failures, MapAndRoute scheme)
    {
        rules = scheme.Rules with { CoversRouters = failures.CoversRouters };
        mapping = scheme.Mapping;
        Mapped = new MappedNetwork(failures, new DomainLayout(failures.Network, scheme.IsFlat), scheme);
    }

    public MappedNetwork Mapped { get; }

    /// <summary>How often a domain has been mapped anew.</summary>
    public int Refreshes { get; private set; }

    public long Working(int arc) => Mapped.Working[arc];

    public long Spare(int arc) => Mapped.Spare[arc];

    public Placement Add(Tunnel tunnel)
    {
        largest = Math.Max(largest, tunnel.Bandwidth);
        Refresh();
        HashSet<(EdgeKind, uint, uint)> refused = [];
        for (var attempt = 0; attempt <= MostCrankbacks; attempt++)
        {
            // The last attempt gives up the backups rather than the tunnel.
            var request = new SegmentRequest((uint)tunnel.From, (uint)tunnel.To, tunnel.Bandwidth)
            {
                Protected = tunnel.Protected && attempt < MostCrankbacks,
                BackupBandwidth = tunnel.BackupBandwidth,
                Avoids = edge => refused.Count > 0 && refused.Contains(edge.Key),
            }.Within(Mapped.Network, tunnel);
            if (Route(tunnel, request) is not { } route)
            {
                break;
            }

            if (Expand(route, request, refused) is { } whole && Admit(whole, tunnel, refused))
            {
                var placement = Describe(tunnel, whole);
                booked[placement] = whole;
                return placement;
            }
        }

        return new Placement(tunnel, null, null);
    }

    public void Remove(Placement placement)
    {
        if (booked.Remove(placement, out var route))
        {
            Book(route, placement.Tunnel, sign: -1);
            Mapped.UpdateResiduals();
        }
    }

    private EdgeGraph Graph(uint from, uint to) => Mapped.ViewOf((int)from).For(from, to, (uint)Mapped.Layout.DomainOf((int)to));

    private SegmentedRoute? Route(Tunnel tunnel, SegmentRequest request)
    {
        if ((tunnel.Path ?? FirstOption(tunnel)) is not { } path)
        {
            return tunnel.IsDynamic ? SegmentedPaths.Route(Graph(request.From, request.To), rules, request) : null;
        }

        var graph = Mapped.ViewOf(tunnel.From).Open;
        Edge[] chosen = [.. path.Arcs.Select(Mapped.EdgeOf)];
        return Array.TrueForAll(chosen, edge => graph.Edges.Contains(edge) && edge.Residual >= tunnel.Bandwidth)
            ? SegmentedPaths.Protect(graph, rules, request, chosen)
            : null;
    }

    private Route? FirstOption(Tunnel tunnel) =>
        tunnel.PathOptions is []
            ? null
            : WorkingPaths.FirstOption(
                new PathSearch(Mapped.Network),
                tunnel,
                WorkingPaths.Metrics(Mapped.Network, tunnel, arc => Mapped.Residual(arc) >= tunnel.Bandwidth)
            );

    /// <summary>Replaces each hidden edge by what its border router chooses; null when one of them finds no way.</summary>
    private SegmentedRoute? Expand(SegmentedRoute route, SegmentRequest request, HashSet<(EdgeKind, uint, uint)> refused)
    {
        if (route.Working[^1] is not { Kind: EdgeKind.Hidden } hidden)
        {
            return route;
        }

        var inside = request with { From = hidden.From, StaysInside = true };
        if (SegmentedPaths.Route(Graph(hidden.From, hidden.To), rules, inside) is not { } rest)
        {
            refused.Add(hidden.Key);
            return null;
        }

        var entry = route.Working.Length - 1;
        List<Segment> segments = [];
        foreach (var segment in route.Segments)
        {
            if (segment.Backup[^1] is not { Kind: EdgeKind.Hidden } last)
            {
                segments.Add(segment);
            }
            else if (
                SegmentedPaths.Finish(
                    Graph(last.From, last.To),
                    rules.Shared,
                    request with
                    {
                        From = last.From,
                    },
                    segment.Activating
                ) is
                { } end
            )
            {
                segments.Add(segment with { Tail = entry + rest.Working.Length, Backup = [.. segment.Backup[..^1], .. end] });
            }
            else
            {
                refused.Add(last.Key);
                return null;
            }
        }

        segments.AddRange(
            rest.Segments.Select(own => own with { Head = entry + own.Head, Until = entry + own.Until, Tail = entry + own.Tail })
        );
        return new SegmentedRoute([.. route.Working[..^1], .. rest.Working], [.. segments], route.Cost + rest.Cost);
    }

    /// <summary>
    /// Edges that each have room can still overbook an arc that they have in common. Its owner would refuse the last of them.
    /// </summary>
    private bool Admit(SegmentedRoute route, Tunnel tunnel, HashSet<(EdgeKind, uint, uint)> refused)
    {
        Book(route, tunnel, sign: 1);
        var overbooked = route
            .Working.Concat(route.Segments.SelectMany(segment => segment.Backup))
            .LastOrDefault(edge => Mapped.PathOf(edge).Arcs.Any(arc => Mapped.Residual(arc) < 0));
        if (overbooked is not null)
        {
            Book(route, tunnel, sign: -1);
            refused.Add(overbooked.Key);
        }

        Mapped.UpdateResiduals();
        return overbooked is null;
    }

    private void Book(SegmentedRoute route, Tunnel tunnel, int sign)
    {
        Array.ForEach(route.Working, edge => Mapped.BookWorking(edge, sign * tunnel.Bandwidth));
        foreach (var segment in route.Segments)
        {
            Array.ForEach(segment.Backup, edge =>
                Mapped.BookBackup(edge, rules.Shared ? segment.Activating : [], sign * tunnel.BackupBandwidth)
            );
        }
    }

    /// <summary>
    /// Section 3.4. An intra-path that was selected although it was saturated does not ask again until it has had room.
    /// </summary>
    private void Refresh()
    {
        var due = Saturated().Except(saturated).Select(edge => Mapped.Layout.DomainOf((int)edge.From)).Distinct().ToList();
        if (due.Count > 0)
        {
            var inUse = booked
                .Values.SelectMany(route => route.Working.Concat(route.Segments.SelectMany(s => s.Backup)))
                .ToHashSet();
            due.ForEach(domain => Mapped.Map(domain, inUse.Contains));
            Refreshes += due.Count;
            foreach (var (placement, route) in booked.ToList())
            {
                booked[placement] = Rename(route, placement.Tunnel);
            }

            Mapped.UpdateResiduals();
        }

        saturated = [.. Saturated()];
    }

    /// <summary>
    /// A new mapping has other maximal groups, so backups are booked again under the names that their failures have now.
    /// </summary>
    private SegmentedRoute Rename(SegmentedRoute route, Tunnel tunnel)
    {
        var renamed = route with
        {
            Segments = Array.ConvertAll(route.Segments, segment =>
                segment with
                {
                    Activating =
                    [
                        .. segment
                            .Activating.Where(risk => risk.Kind != RiskKind.Group)
                            .Union(route.Working[segment.Head..segment.Until].SelectMany(Groups)),
                    ],
                }
            ),
        };
        Book(route, tunnel, sign: -1);
        Book(renamed, tunnel, sign: 1);
        return renamed;

        IEnumerable<Risk> Groups(Edge edge) =>
            edge.Kind == EdgeKind.Inner
                ? Mapped.Cover(Mapped.Layout.DomainOf((int)edge.From))
                : edge.Risks.Where(risk => risk.Kind == RiskKind.Group);
    }

    private IEnumerable<Edge> Saturated() =>
        Enumerable
            .Range(0, Mapped.Layout.Names.Count)
            .SelectMany(Mapped.VirtualEdges)
            .Where(edge => edge.Use != EdgeUse.None && edge.Residual <= (mapping.Threshold > 0 ? mapping.Threshold : largest));

    private Placement Describe(Tunnel tunnel, SegmentedRoute route)
    {
        return new Placement(tunnel, Join(route.Working), null)
        {
            Segments =
            [
                .. route.Segments.Select(s => new BackupSegment(Links(s.Head), Links(s.Until), Links(s.Tail), Join(s.Backup))),
            ],
        };

        int Links(int position) => route.Working.Take(position).Sum(edge => edge.Length);

        Route Join(Edge[] edges) => new([.. edges.SelectMany(edge => Mapped.PathOf(edge).Arcs)]);
    }
}
