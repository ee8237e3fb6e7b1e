using Emulator.Router.Ospf;
using Emulator.Router.Runtime;
using Emulator.Wire;
using Emulator.Wire.Mpls;
using Emulator.Wire.Ospf;

namespace Emulator.Router.Recovery.SegmentRouting;

/// <summary>The blocks of labels, node SIDs and adjacency SIDs that the routers of the area advertise.</summary>
internal sealed class SidDirectory
{
    private readonly Dictionary<Ipv4, RouterInformationLsa> routers = [];
    private readonly Dictionary<Ipv4, PrefixSid> nodes = [];
    private readonly Dictionary<Ipv4, ExtendedLinkLsa[]> links;

    public SidDirectory(LinkStateDatabase database, Counters counters)
    {
        foreach (
            var (router, lsa) in All(RouterInformationLsa.Opaque, RouterInformationLsa.Decode).Where(each => each.Lsa.RunsSpf)
        )
        {
            routers.TryAdd(router, lsa);
        }

        // Of two prefixes with one index, the lower keeps it (RFC 8660, 2.5.1).
        var sids = All(ExtendedPrefixLsa.Opaque, ExtendedPrefixLsa.Decode)
            .Where(each => routers.ContainsKey(each.Router))
            .SelectMany(each => each.Lsa.Sids, (each, sid) => (each.Router, Sid: sid))
            .OrderBy(each => each.Sid.Prefix.Address)
            .DistinctBy(each => each.Sid.Index);
        foreach (var (router, sid) in sids.Where(each => each.Sid.IsNode).OrderBy(each => each.Sid.Prefix.Address != each.Router))
        {
            nodes.TryAdd(router, sid);
        }

        links = All(ExtendedLinkLsa.Opaque, ExtendedLinkLsa.Decode)
            .GroupBy(each => each.Lsa.Link.Data, each => each.Lsa)
            .ToDictionary(same => same.Key, same => same.ToArray());

        IEnumerable<(Ipv4 Router, T Lsa)> All<T>(byte type, Func<ReadOnlySpan<byte>, T?> decode)
            where T : class =>
            from entry in database.Opaque(type)
            orderby entry.Key
            let lsa = database.Find(entry.Key)?.Read(decode, counters)
            where lsa is not null
            select (entry.Key.Router, lsa);
    }

    public static bool Reads(LsaKey key) =>
        key
            is {
                Type: LsaType.AreaOpaque,
                OpaqueType: RouterInformationLsa.Opaque or ExtendedPrefixLsa.Opaque or ExtendedLinkLsa.Opaque
            };

    /// <summary>The label by which one router knows another; null if either advertises too little.</summary>
    public int? NodeLabel(Ipv4 node, Ipv4 reader) =>
        nodes.TryGetValue(node, out var sid) ? routers.GetValueOrDefault(reader)?.LabelOf(sid.Index) : null;

    /// <summary>The same for a packet that is sent to the reader, which may be the node itself and ask for no label.</summary>
    public int? OutgoingLabel(Ipv4 node, Ipv4 reader) =>
        (node == reader ? nodes.GetValueOrDefault(node)?.LastHop : null) switch
        {
            LastHop.Pop => LabelEntry.ImplicitNull,
            LastHop.ExplicitNull => LabelEntry.Ipv4ExplicitNull,
            _ => NodeLabel(node, reader),
        };

    /// <summary>A SID of the other kind will do where the router advertises only that.</summary>
    public int? AdjacencyLabel(Ipv4 near, Ipv4 far, Ipv4 neighbour, bool isProtected) =>
        links
            .GetValueOrDefault(near, [])
            .SelectMany(lsa =>
                lsa.Sids.Where(sid =>
                    sid.Neighbour is { } named
                        ? named == neighbour
                        : lsa.Link.Id == (lsa.Link.Type == RouterLinkType.Transit ? far : neighbour)
                )
            )
            .OrderBy(sid => sid.IsProtected != isProtected)
            .FirstOrDefault()
            ?.Label;
}
