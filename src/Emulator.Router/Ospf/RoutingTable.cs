using System.Numerics;
using Emulator.Router.Forwarding;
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
    private PrefixTable<Exit>? table;

    public RoutingTable(RouterContext router, OspfArea area)
    {
        (this.router, this.area) = (router, area);
        area.Database.Changed += lsa => table = lsa.Key.Type == LsaType.Router ? null : table;
        area.Formed += _ => table = null;
        area.Lost += _ => table = null;
    }

    public NextHop? NextHop(Ipv4 destination) =>
        (table ??= Compute()).Find(destination) is { } exit ? exit.Via ?? exit.Port.NextHop(destination) : null;

    private PrefixTable<Exit> Compute()
    {
        var links = RouterLinks();
        List<(long Cost, Ipv4Prefix Prefix,
            Exit Exit)> routes = [.. router.Ports.Select(port => (0L, port.Config.Address, new Exit(port, null)))];
        HashSet<Ipv4> reached = [router.RouterId];
        PriorityQueue<(Ipv4 Router, NextHop Via), (long Cost, int Port)> candidates = new();
        foreach (var link in area.Interfaces.Where(link => link.Neighbour?.State == NeighbourState.Full))
        {
            candidates.Enqueue((link.Neighbour!.RouterId, link.Neighbour.NextHop), (link.Port.Config.Metric, link.Port.Index));
        }

        while (candidates.TryDequeue(out var vertex, out var distance))
        {
            foreach (var link in reached.Add(vertex.Router) ? links.GetValueOrDefault(vertex.Router, []) : [])
            {
                var cost = distance.Cost + link.Metric;
                if (link.Type == RouterLinkType.Stub)
                {
                    routes.Add((cost, new Ipv4Prefix(link.Id, BitOperations.PopCount(link.Data.Value)),
                        new Exit(vertex.Via.Port, vertex.Via)));
                }
                else if (link.Type == RouterLinkType.PointToPoint && LinksBack(link.Id, vertex.Router))
                {
                    candidates.Enqueue((link.Id, vertex.Via), (cost, distance.Port));
                }
            }
        }

        return new PrefixTable<Exit>(routes.OrderBy(route => route.Cost).Select(route => (route.Prefix, route.Exit)));

        bool LinksBack(Ipv4 from, Ipv4 to) =>
            links.GetValueOrDefault(from, []).Any(link => link.Type == RouterLinkType.PointToPoint && link.Id == to);
    }

    private Dictionary<Ipv4, RouterLink[]> RouterLinks()
    {
        Dictionary<Ipv4, RouterLink[]> links = [];
        foreach (var stored in area.Database.All.Where(lsa => lsa.Key.Type == LsaType.Router))
        {
            links[stored.Key.Router] = stored.Read(RouterLsa.Decode, router.Counters)?.Links ?? [];
        }

        return links;
    }

    /// <param name="Via">Null on an attached network, where the destination is its own next hop.</param>
    private sealed record Exit(Port Port, NextHop? Via);
}
