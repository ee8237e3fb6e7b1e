using Emulator.Model;
using Emulator.Wire;
using Emulator.Wire.Ospf;

namespace Emulator.Router.TrafficEngineering;

/// <summary>
/// The links that both ends advertise as reservable, as a <see cref="Model.Network"/>, and the translation between its indices
/// and the names on the wire. Routers and links are in order of address, so all head-ends break ties alike.
/// </summary>
internal sealed class TeTopology
{
    private readonly Dictionary<Ipv4, int> routers;
    private readonly List<(LsaKey Source, Ipv4 Address, TimeSpan Since)> arcs = [];
    private readonly Dictionary<Ipv4, int> arcsByAddress = [];
    private readonly FailureId[] failureIds;
    private readonly Dictionary<FailureId, int> columns;

    public TeTopology(Ipv4 self, IReadOnlyDictionary<LsaKey, AdvertisedArc> advertised, Against against)
    {
        var usable = advertised.Where(arc =>
            arc.Value.Link is { LinkType: TeLink.PointToPoint, MaxReservable: > 0, LocalAddress: not null })
            .OrderBy(arc => arc.Key).DistinctBy(arc => arc.Value.Link.LocalAddress)
            .ToDictionary(arc => arc.Value.Link.LocalAddress!.Value);
        Ipv4[] routerIds = [.. usable.Values.Select(arc => arc.Value.Router).Append(self).Distinct().Order()];
        routers = routerIds.Index().ToDictionary(entry => entry.Item, entry => entry.Index);

        List<Link> links = [];
        foreach (var (near, (source, a)) in usable.OrderBy(arc => arc.Key))
        {
            if (a.Link.RemoteAddress is { } far && far > near && usable.TryGetValue(far, out var back) && back.Value is var b
                && a.Link.LinkId == b.Router && b.Link.LinkId == a.Router && b.Link.RemoteAddress == near)
            {
                AddArc(source, near, a.Since);
                AddArc(back.Key, far, b.Since);
                links.Add(new Link(near.ToString(), routers[a.Router], routers[b.Router])
                {
                    Metric = (int)Math.Clamp(Math.Max(a.Link.Metric, b.Link.Metric), 1, 1 << 24),
                    Srlgs = [.. a.Link.Srlgs.Union(b.Link.Srlgs).Select(group => $"{group}")],
                });
            }
        }

        Failures = new FailureSet(new Network([.. routerIds.Select(id => new Node(id.ToString()))], links), against);
        failureIds = [.. Failures.Failures.Select(failure => failure.Scope switch
        {
            FailureScope.Link => new FailureId(FailureKind.Link, Near(Arc.Of(failure.Links[0], 0)).Value),
            FailureScope.Router => new FailureId(FailureKind.Router, routerIds[failure.Router].Value),
            _ => new FailureId(FailureKind.Srlg, uint.Parse(failure.Name)),
        })];
        columns = failureIds.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
    }

    public FailureSet Failures { get; }

    public Network Network => Failures.Network;

    public int? Router(Ipv4 routerId) => routers.TryGetValue(routerId, out var index) ? index : null;

    /// <summary>The arc that leaves by the interface with this address.</summary>
    public int? ArcFrom(Ipv4 address) => arcsByAddress.TryGetValue(address, out var arc) ? arc : null;

    public Ipv4 Near(int arc) => arcs[arc].Address;

    public Ipv4 Far(int arc) => Near(Arc.Reverse(arc));

    /// <summary>The TE LSA that describes an arc.</summary>
    public LsaKey Source(int arc) => arcs[arc].Source;

    public int? Column(FailureId failure) => columns.TryGetValue(failure, out var column) ? column : null;

    public FailureId[] Name(IEnumerable<int> failures) => [.. failures.Select(column => failureIds[column])];

    /// <summary>The columns of those failures that can still happen.</summary>
    public int[] Columns(IEnumerable<FailureId> failures) => [.. failures.Select(Column).OfType<int>()];

    /// <summary>
    /// The route through the given far-end addresses; null when one of its links is missing, or they form no path.
    /// </summary>
    public Route? Resolve(IReadOnlyList<Ipv4> hops)
    {
        int[] route = [.. hops.Select(ArcFrom).OfType<int>().Select(Arc.Reverse)];
        var isPath = route.Length == hops.Count && route.Length > 0
            && route.Zip(route.Skip(1)).All(pair => Network.To(pair.First) == Network.From(pair.Second));
        return isPath ? new Route([.. route]) : null;
    }

    /// <summary>Since when all links of a route have been advertised.</summary>
    public TimeSpan WholeSince(Route route) =>
        route.Arcs.SelectMany(arc => new[] { arc, Arc.Reverse(arc) }).Max(arc => arcs[arc].Since);

    private void AddArc(LsaKey source, Ipv4 address, TimeSpan since)
    {
        arcsByAddress[address] = arcs.Count;
        arcs.Add((source, address, since));
    }
}
