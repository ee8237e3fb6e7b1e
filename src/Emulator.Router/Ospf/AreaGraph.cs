using System.Numerics;
using Emulator.Router.Runtime;
using Emulator.Wire;
using Emulator.Wire.Ospf;

namespace Emulator.Router.Ospf;

/// <summary>One way from a router to the next.</summary>
/// <param name="Near">The address of the interface that it leaves by.</param>
internal readonly record struct IgpArc(Ipv4 To, Ipv4 Near, ushort Metric);

/// <summary>The area as its router and network LSAs describe it. A link counts only if its other end lists it too (RFC 2328, 16.1).</summary>
internal sealed class AreaGraph
{
    private readonly Dictionary<Ipv4, RouterLink[]> links = [];
    private readonly Dictionary<Ipv4, NetworkLsa> networks = [];

    public AreaGraph(LinkStateDatabase database, Counters counters)
    {
        foreach (var stored in database.All)
        {
            if (stored.Key.Type == LsaType.Router)
            {
                links[stored.Key.Router] = stored.Read(RouterLsa.Decode, counters)?.Links ?? [];
            }
            else if (stored.Key.Type == LsaType.Network && stored.Read(NetworkLsa.Decode, counters) is { } network)
            {
                networks[stored.Key.Id] = network;
            }
        }
    }

    public IEnumerable<Ipv4> Routers => links.Keys;

    /// <summary>The networks that a router is attached to.</summary>
    public IEnumerable<(Ipv4Prefix Prefix, ushort Metric)> Prefixes(Ipv4 router)
    {
        foreach (var link in LinksOf(router))
        {
            if ((link.Type == RouterLinkType.Stub ? link.Data : Network(router, link)?.Mask) is { } mask)
            {
                yield return (
                    new Ipv4Prefix(new Ipv4(link.Id.Value & mask.Value), BitOperations.PopCount(mask.Value)),
                    link.Metric
                );
            }
        }
    }

    /// <summary>A transit network gives an arc to each other router on it.</summary>
    public IEnumerable<IgpArc> Leaving(Ipv4 router)
    {
        foreach (var link in LinksOf(router))
        {
            if (link.Type == RouterLinkType.PointToPoint && Lists(link.Id, RouterLinkType.PointToPoint, router))
            {
                yield return new IgpArc(link.Id, link.Data, link.Metric);
            }

            foreach (var other in Network(router, link)?.Routers ?? [])
            {
                if (other != router && Lists(other, RouterLinkType.Transit, link.Id))
                {
                    yield return new IgpArc(other, link.Data, link.Metric);
                }
            }
        }
    }

    private RouterLink[] LinksOf(Ipv4 router) => links.GetValueOrDefault(router, []);

    private bool Lists(Ipv4 router, RouterLinkType type, Ipv4 id) =>
        Array.Exists(LinksOf(router), link => link.Type == type && link.Id == id);

    private NetworkLsa? Network(Ipv4 router, RouterLink link) =>
        link.Type == RouterLinkType.Transit && networks.TryGetValue(link.Id, out var network) && network.Routers.Contains(router)
            ? network
            : null;
}
