using System.Numerics;
using Emulator.Model;
using Emulator.Protection;
using Emulator.Protection.Recovery.Segments;
using Emulator.Protection.Recovery.Segments.Domains;
using Emulator.Router.Ospf;
using Emulator.Router.Runtime;
using Emulator.Router.TrafficEngineering;
using Emulator.Wire;
using Emulator.Wire.Ospf;

namespace Emulator.Router.Recovery.Segments.Domains;

/// <summary>Floods the edges that leave a border router to all domains: Truong's categories A to E, and nothing else.</summary>
internal sealed class OverlayAdvertiser
{
    private const int LongestBody = 1400;

    /// <summary>
    /// Bookings wait this many times as long as they do within a domain, since they travel through all domains.
    /// </summary>
    private const int Slowdown = 10;

    private readonly RouterContext router;
    private readonly OspfArea area;
    private readonly TeDatabase database;
    private readonly ArcLedger[] ledgers;
    private readonly DomainBoundary boundary;
    private readonly DomainMapper mapper;
    private readonly Alarm due;
    private HashSet<LsaKey> said = [];

    public OverlayAdvertiser(
        RouterContext router,
        OspfArea area,
        TeDatabase database,
        ArcLedger[] ledgers,
        DomainBoundary boundary,
        DomainMapper mapper
    )
    {
        this.router = router;
        this.area = area;
        this.database = database;
        this.ledgers = ledgers;
        this.boundary = boundary;
        this.mapper = mapper;
        due = router.Timers.Create(Advertise);
        area.Formed += _ => Soon();
        area.Lost += _ => Soon();
        mapper.Changed += Soon;
        area.Database.Changed += lsa =>
        {
            if (IntraPathLsa.Is(lsa.Key))
            {
                Soon();
            }
        };
        database.BookingsChanged += Later;
        Array.ForEach(ledgers, ledger => ledger.Changed += Later);
        Soon();

        void Soon() => due.Within(router.Settings.Flooding.MinInterval / 2);

        void Later() => due.Within(router.Settings.Flooding.MinInterval * Slowdown);
    }

    public bool IsPending => due.IsSet;

    private ushort Domain => router.Config.Domain!.Number;

    private void Advertise()
    {
        var residuals = database.Residuals();
        var before = said;
        said = [];
        Say(
            OverlayLsa.Edge,
            0,
            0,
            new EdgeLsa(EdgeLsaKind.Border, Domain, router.RouterId, router.RouterId) { Metric = mapper.Gains }.Encode()
        );
        foreach (var (slot, edge, dedicated, row) in InterDomain().Concat(Virtual(residuals)))
        {
            Say(OverlayLsa.Edge, slot, 0, edge.Encode());
            var reserved = dedicated + row.Select(cell => cell.Bandwidth).DefaultIfEmpty().Max();
            var parts =
                reserved > 0 ? new GRowLsa(edge.Name, Working: 0, dedicated, reserved, Public(row)).Split(LongestBody) : [];
            foreach (var (index, part) in parts.Index())
            {
                Say(OverlayLsa.Row, slot, index, part.Encode());
            }
        }

        before.Except(said).ToList().ForEach(key => area.Own.Withdraw(key));
        mapper.Watch(residuals);
    }

    private void Say(byte type, int slot, int part, byte[] body)
    {
        var key = OverlayLsa.Key(type, slot, part, router.RouterId);
        said.Add(key);
        area.Own.Say(key, body);
    }

    private IEnumerable<(int Slot, EdgeLsa Edge, long Dedicated, GCell[] Row)> InterDomain()
    {
        foreach (var port in router.Ports.Where(port => port.Config is { Foreign: true, Rsvp: true }))
        {
            if (area.Interfaces[port.Index].Neighbour is { State: NeighbourState.Full } neighbour)
            {
                var ledger = ledgers[port.Index];
                var far = neighbour.NextHop.Address;
                yield return (
                    port.Index + 1,
                    new EdgeLsa(EdgeLsaKind.InterDomain, Domain, far, neighbour.RouterId)
                    {
                        Use = (byte)EdgeUse.Both,
                        Length = 1,
                        Metric = port.Config.TeMetric ?? (uint)port.Config.Metric,
                        Risks =
                        [
                            new FailureId(FailureKind.Link, Math.Min(port.Address.Value, far.Value)),
                            .. Srlgs(port.Config.Srlgs),
                        ],
                        Residual = Coarse(port.Config.Bookable - ledger.Working - ledger.Spare ?? NetworkState.Unlimited),
                    },
                    ledger.Dedicated,
                    ledger.Row()
                );
            }
        }
    }

    private IEnumerable<(int Slot, EdgeLsa Edge, long Dedicated, GCell[] Row)> Virtual(long[] residuals)
    {
        var topology = database.Topology;
        var network = database.Topology.Network;
        List<Route> all =
        [
            .. area
                .Database.Where(IntraPathLsa.Is)
                .Select(lsa => lsa.Read(IntraPathLsa.Decode, router.Counters) is { } path ? topology.Resolve(path.Hops) : null)
                .OfType<Route>(),
        ];
        var groups = RiskGroups.Advertised(network, all);
        foreach (var path in mapper.Paths)
        {
            if (topology.Resolve(path.Hops) is not { } route)
            {
                continue;
            }

            var index = all.IndexOf(route);
            var ledger = ledgers[Array.Find(router.Ports, port => port.Address == topology.Near(route.Arcs[0]))!.Index];
            yield return (
                path.Slot,
                new EdgeLsa(EdgeLsaKind.Virtual, Domain, path.Name, Id(network.To(route.Arcs[^1])))
                {
                    Use = (byte)path.Use,
                    Length = route.Hops,
                    Metric = (uint)Math.Min(route.Metric(network), uint.MaxValue),
                    Risks =
                    [
                        .. groups.Where(group => group.Paths.Contains(index)).Select(Name),
                        .. Srlgs(route.Arcs.SelectMany(arc => network.LinkOf(arc).Srlgs).Distinct().Select(uint.Parse)),
                    ],
                    Residual = Coarse(route.Arcs.Min(arc => residuals[arc])),
                },
                0,
                ledger.Pools.Row(path.Name)
            );
        }

        Ipv4 Id(int index) => Ipv4.Parse(network.Routers[index].Name);

        FailureId Name(RiskGroup group) =>
            Aliases.ToWire(
                boundary.Aliases.OfGroup(
                    group.Failure.Kind == RiskKind.Router
                        ? Id((int)group.Failure.Id)
                        : topology.Near(Arc.Of((int)group.Failure.Id, 0))
                )
            );
    }

    private IEnumerable<FailureId> Srlgs(IEnumerable<uint> numbers) =>
        router.Settings.Protection.Against is Against.Srlgs or Against.All
            ? numbers.Select(number => new FailureId(FailureKind.Srlg, number))
            : [];

    private GCell[] Public(GCell[] cells) =>
        Array.FindAll(cells, cell => boundary.IsPublic(cell.Failure) && !DomainBoundary.IsMasked(cell.Failure));

    /// <summary>Section 5: γ needs no update while any request fits, so until then it moves only in powers of two.</summary>
    private long Coarse(long residual) =>
        Math.Clamp(
            residual > 2 * mapper.Threshold ? (long)BitOperations.RoundUpToPowerOf2((ulong)residual) : residual,
            0,
            WireBandwidth.Unlimited
        );
}
