using Emulator.Protection;
using Emulator.Router.Runtime;
using Emulator.Wire;
using Emulator.Wire.Ospf;

namespace Emulator.Router.Ospf;

/// <summary>
/// IPv4 routes by SPF over the router LSAs (RFC 2328, 16.1). It is computed at the first look-up after a change, since most
/// routers of an MPLS core never route a packet.
/// </summary>
internal sealed class RoutingTable
{
    private readonly RouterContext router;
    private readonly OspfArea area;
    private readonly Alarm spf;
    private PrefixTable<Exit>? table;

    /// <summary>What the table will hold once the changes of the last SPF run have been written.</summary>
    private PrefixTable<Exit>? computed;

    public RoutingTable(RouterContext router, OspfArea area, IpRouting use = IpRouting.ControlOnly)
    {
        this.router = router;
        this.area = area;
        CarriesTunnels = use != IpRouting.ControlOnly;
        EqualCost = use == IpRouting.EqualCost;
        spf = router.Timers.Create(() => router.Processor.Compute(WriteChanges));
        area.Database.Changed += lsa => Outdate(lsa.Key.Type is LsaType.Router or LsaType.Network);
        area.Elected += () => Outdate(true);
        area.Formed += _ => Outdate(true);
        area.Lost += _ => Outdate(true);
    }

    /// <summary>If so, its delay is part of their outage, and the old routes stay in use until the SPF delay is over.</summary>
    public bool CarriesTunnels { get; }

    public bool EqualCost { get; }

    public bool IsStale => spf.IsSet;

    /// <summary>Where the routes carry tunnels, told of each prefix whose route has been written or removed.</summary>
    public Action<Ipv4Prefix>? Changed { get; set; }

    /// <param name="flow">The packet's hash, which chooses among equal next hops.</param>
    public NextHop? NextHop(Ipv4 destination, uint flow = 0) =>
        (table ?? ComputeAtOnce()).Find(destination) is not { } exit ? null
        : exit.Via.Length > 0 ? exit.Via[flow % exit.Via.Length]
        : exit.Attached!.NextHop(destination);

    public IReadOnlyList<NextHop> NextHops(Ipv4 destination) => (table ?? ComputeAtOnce()).Find(destination)?.Via ?? [];

    /// <summary>For an observer, whose look-up must not bring the first computation forward.</summary>
    public IReadOnlyList<NextHop> Written(Ipv4 destination) => table?.Find(destination)?.Via ?? [];

    private PrefixTable<Exit> ComputeAtOnce()
    {
        table = Compute();
        foreach (var prefix in table.Entries.Keys)
        {
            Changed?.Invoke(prefix);
        }

        return table;
    }

    /// <summary>Each route that has changed takes a write. Those to routers go first, since they carry the tunnels.</summary>
    private void WriteChanges()
    {
        var written = table ??= new([]);
        var before = (computed ?? written).Entries;
        var after = (computed = Compute()).Entries;
        foreach (var prefix in after.Keys.Union(before.Keys).OrderByDescending(prefix => prefix.Length))
        {
            var exit = after.GetValueOrDefault(prefix);
            if (exit is null || before.GetValueOrDefault(prefix)?.Via.SequenceEqual(exit.Via) != true)
            {
                router.TableWriter.Install(() =>
                {
                    written.Set(prefix, exit);
                    Changed?.Invoke(prefix);
                });
            }
        }
    }

    private void Outdate(bool isAffected)
    {
        if (isAffected && CarriesTunnels)
        {
            spf.Within(router.Settings.Flooding.SpfDelay);
        }
        else if (isAffected)
        {
            table = null;
        }
    }

    /// <summary>
    /// A router is reached once for each first hop that leads to it at the least cost, or else only by the first.
    /// </summary>
    private PrefixTable<Exit> Compute()
    {
        var graph = new AreaGraph(area.Database, router.Counters);
        List<(long Cost, Ipv4Prefix Prefix, NextHop Via)> routes = [];
        Dictionary<Ipv4, long> least = new() { [router.RouterId] = -1 };
        HashSet<(Ipv4 Router, NextHop? Via)> reached = [];
        PriorityQueue<(Ipv4 Router, NextHop Via), (long Cost, int Port)> candidates = new();
        foreach (var link in area.Interfaces)
        {
            // Two routers on a transit network forward to each other without being adjacent.
            var usable = link.IsTransit ? NeighbourState.TwoWay : NeighbourState.Full;
            foreach (
                var neighbour in link.Neighbours.Where(neighbour =>
                    neighbour.State == usable || neighbour.State == NeighbourState.Full
                )
            )
            {
                candidates.Enqueue((neighbour.RouterId, neighbour.NextHop), (link.Port.Metric, link.Port.Index));
            }
        }

        while (candidates.TryDequeue(out var vertex, out var distance))
        {
            var isNew =
                (least.TryAdd(vertex.Router, distance.Cost) || least[vertex.Router] == distance.Cost)
                && reached.Add((vertex.Router, EqualCost ? vertex.Via : null));
            if (isNew)
            {
                routes.AddRange(
                    graph.Prefixes(vertex.Router).Select(each => (distance.Cost + each.Metric, each.Prefix, vertex.Via))
                );
                foreach (var arc in graph.Leaving(vertex.Router))
                {
                    candidates.Enqueue((arc.To, vertex.Via), (distance.Cost + arc.Metric, distance.Port));
                }
            }
        }

        var remote = routes
            .OrderBy(route => route.Cost)
            .GroupBy(route => (route.Prefix, route.Cost), route => route.Via)
            .Select(same => (same.Key.Prefix, new Exit([.. same.Distinct().Take(EqualCost ? int.MaxValue : 1)], null)));
        return new PrefixTable<Exit>(router.Ports.Select(port => (port.Config.Address, new Exit([], port))).Concat(remote));
    }

    /// <param name="Via">Empty on an attached network, where the destination is its own next hop.</param>
    private sealed record Exit(NextHop[] Via, Port? Attached);
}
