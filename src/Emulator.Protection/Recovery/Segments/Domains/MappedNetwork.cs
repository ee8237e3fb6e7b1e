using Emulator.Model;

namespace Emulator.Protection.Recovery.Segments.Domains;

/// <summary>The planner's true state of all domains: every edge, the arcs under it, and what is booked on them.</summary>
internal sealed class MappedNetwork
{
    private readonly FailureSet failures;
    private readonly MapAndRoute scheme;
    private readonly Dictionary<Edge, Route> paths = [];
    private readonly Edge[] physical;
    private readonly List<Edge>[] virtualEdges;
    private readonly Risk[][] covers;
    private readonly Dictionary<string, uint> srlgs;
    private readonly Dictionary<uint, uint> borders;
    private readonly Dictionary<int, DomainView> views = [];
    private readonly Dictionary<Risk, int> groupDomains = [];
    private uint lastName;

    public MappedNetwork(FailureSet failures, DomainLayout layout, MapAndRoute scheme)
    {
        this.failures = failures;
        Layout = layout;
        this.scheme = scheme;
        Working = new long[Network.ArcCount];
        Spare = new long[Network.ArcCount];
        srlgs = failures
            .Failures.Where(failure => failure.Scope == FailureScope.Srlg)
            .Index()
            .ToDictionary(e => e.Item.Name, e => (uint)e.Index);
        borders = Enumerable
            .Range(0, Network.Routers.Count)
            .Where(layout.IsBorder)
            .ToDictionary(r => (uint)r, r => (uint)layout.DomainOf(r));
        physical =
        [
            .. Enumerable
                .Range(0, Network.ArcCount)
                .Select(arc => NewEdge(layout.Crosses(arc) ? EdgeKind.Crossing : EdgeKind.Inner, new Route([arc]))),
        ];
        virtualEdges = [.. layout.Names.Select(_ => new List<Edge>())];
        covers = new Risk[layout.Names.Count][];
        for (var domain = 0; domain < covers.Length; domain++)
        {
            Map(domain, inUse: _ => false);
        }
    }

    public DomainLayout Layout { get; }

    public long[] Working { get; }

    /// <summary>By arc: the sum of what the edges over it reserve, since they do not share with each other (section 2).</summary>
    public long[] Spare { get; }

    public Network Network => failures.Network;

    public Route PathOf(Edge edge) => paths[edge];

    public Edge EdgeOf(int arc) => physical[arc];

    public IReadOnlyList<Edge> VirtualEdges(int domain) => virtualEdges[domain];

    public Risk[] Cover(int domain) => covers[domain];

    /// <summary>A group is numbered by its router, link or domain, in one series.</summary>
    public Risk NameOf(RiskGroup group) =>
        new(RiskKind.Group, group.Failure.Id + (uint)(group.Failure.Kind == RiskKind.Link ? Network.Routers.Count : 0));

    public long Residual(int arc) => (Network.ReservableOf(arc) ?? NetworkState.Unlimited) - Working[arc] - Spare[arc];

    public DomainView ViewOf(int router)
    {
        if (!views.TryGetValue(router, out var view))
        {
            var domain = Layout.DomainOf(router);
            List<int> part = [router];
            for (var i = 0; i < part.Count; i++)
            {
                part.AddRange([
                    .. Network.Leaving(part[i]).ToArray().Where(arc => !Layout.Crosses(arc)).Select(Network.To).Except(part),
                ]);
            }

            view = new DomainView(
                [.. physical.Where(edge => edge.Kind == EdgeKind.Inner && part.Contains((int)edge.From))],
                [.. virtualEdges.SelectMany(edges => edges), .. physical.Where(edge => edge.Kind == EdgeKind.Crossing)],
                borders,
                covers[domain]
            );
            part.ForEach(member => views[member] = view);
        }

        return view;
    }

    public void BookWorking(Edge edge, long bandwidth) => Book(Working, edge, bandwidth);

    /// <summary>Inside a domain its failures go by their own names, which share better than the names that cover them.</summary>
    public void BookBackup(Edge edge, Risk[] activating, long bandwidth)
    {
        var before = edge.Spare.Reserved;
        edge.Spare.Add(
            Array.FindAll(activating, risk => edge.Kind == EdgeKind.Inner ? !Covers(risk, edge) : IsPublic(risk)),
            bandwidth
        );
        Book(Spare, edge, edge.Spare.Reserved - before);
    }

    /// <summary>Equation (27), for every edge.</summary>
    public void UpdateResiduals()
    {
        foreach (var (edge, path) in paths)
        {
            edge.Residual = long.MaxValue;
            foreach (var arc in path.Arcs)
            {
                edge.Residual = Math.Min(edge.Residual, Residual(arc));
            }
        }
    }

    /// <summary>
    /// Selects a domain's intra-paths anew. One that is no longer selected takes no new LSP, and stays while it carries any.
    /// </summary>
    public void Map(int domain, Func<Edge, bool> inUse)
    {
        var problem = new MappingProblem(
            Network,
            Layout.Borders(domain),
            arc => Layout.IsInside(arc, domain) ? Residual(arc) : null,
            scheme.Mapping
        );
        var edges = virtualEdges[domain];
        edges.ForEach(edge => edge.Use = EdgeUse.None);
        foreach (var (path, use) in scheme.Mapper(problem).SelectMany(pair => pair.Selected))
        {
            foreach (var way in new[] { path, new Route([.. path.Arcs.Reverse().Select(Arc.Reverse)]) })
            {
                if (edges.Find(edge => paths[edge] == way) is not { } edge)
                {
                    edges.Add(edge = NewEdge(EdgeKind.Virtual, way));
                }

                edge.Use = use;
            }
        }

        edges.RemoveAll(edge => edge.Use == EdgeUse.None && !inUse(edge) && paths.Remove(edge));
        Group(domain);
        UpdateResiduals();
        views.Clear();
    }

    private bool IsPublic(Risk risk) =>
        risk.Kind switch
        {
            RiskKind.Link => Layout.Crosses(Arc.Of((int)risk.Id, 0)),
            RiskKind.Router => Layout.IsBorder((int)risk.Id),
            _ => true,
        };

    private bool Covers(Risk risk, Edge edge) =>
        risk.Kind == RiskKind.Group && groupDomains[risk] == Layout.DomainOf((int)edge.From);

    private void Group(int domain)
    {
        var edges = virtualEdges[domain];
        var groups = scheme.Groups(Network, edges.ConvertAll(PathOf));
        foreach (var (index, edge) in edges.Index())
        {
            edge.Risks = [.. groups.Where(group => group.Paths.Contains(index)).Select(NameOf), .. Srlgs(paths[edge])];
        }

        covers[domain] =
        [
            .. groups.Select(NameOf),
            new Risk(RiskKind.Group, (uint)(Network.Routers.Count + Network.Links.Count + domain)),
        ];
        Array.ForEach(covers[domain], name => groupDomains[name] = domain);
    }

    private Edge NewEdge(EdgeKind kind, Route path)
    {
        var edge = new Edge(kind, (uint)Network.From(path.Arcs[0]), (uint)Network.To(path.Arcs[^1]), ++lastName)
        {
            Length = path.Hops,
            Metric = path.Metric(Network),
            Arc = path.Arcs is [var only] ? only : null,
            Risks = [new Risk(RiskKind.Link, (uint)Arc.Link(path.Arcs[0])), .. Srlgs(path)],
        };
        paths[edge] = path;
        return edge;
    }

    private IEnumerable<Risk> Srlgs(Route path) =>
        path
            .Arcs.SelectMany(arc => Network.LinkOf(arc).Srlgs)
            .Distinct()
            .Where(srlgs.ContainsKey)
            .Select(name => new Risk(RiskKind.Srlg, srlgs[name]));

    private void Book(long[] totals, Edge edge, long bandwidth)
    {
        foreach (var arc in paths[edge].Arcs)
        {
            totals[arc] += bandwidth;
        }
    }
}
