using Emulator.Model;
using Emulator.Router.Ospf;
using Emulator.Router.Runtime;
using Emulator.Wire;
using Emulator.Wire.Ospf;

namespace Emulator.Router.Tunnels;

/// <summary>
/// The links that both ends list in their router LSAs, with or without traffic engineering. Routers and links are in order of
/// address, as in the TE graph.
/// </summary>
internal sealed class IgpGraph
{
    private readonly Dictionary<Ipv4, int> routers;
    private readonly List<Ipv4> addresses = [];

    public IgpGraph(LinkStateDatabase database, Counters counters)
    {
        var listed = database
            .All.Where(lsa => lsa.Key.Type == LsaType.Router)
            .OrderBy(lsa => lsa.Key)
            .Select(lsa => (lsa.Key.Router, Links: lsa.Read(RouterLsa.Decode, counters)?.Links ?? []))
            .DistinctBy(each => each.Router)
            .ToList();
        routers = listed.Index().ToDictionary(each => each.Item.Router, each => each.Index);
        var arcs = listed
            .SelectMany(
                each => each.Links.Where(link => link.Type == RouterLinkType.PointToPoint),
                (each, link) => (From: each.Router, Link: link)
            )
            .OrderBy(arc => arc.Link.Data)
            .ToList();
        var between = arcs.ToLookup(arc => (arc.From, arc.Link.Id), arc => arc.Link);
        List<Link> links = [];
        foreach (var (from, near) in arcs.Where(arc => between.Contains((arc.Link.Id, arc.From))))
        {
            // Of parallel links, the way back is the one whose address shares the longest prefix.
            var far = between[(near.Id, from)].MinBy(back => back.Data.Value ^ near.Data.Value);
            if (far.Data > near.Data)
            {
                addresses.AddRange(near.Data, far.Data);
                links.Add(
                    new Link($"{near.Data}", routers[from], routers[near.Id]).With(
                        new() { Metric = near.Metric },
                        new() { Metric = far.Metric }
                    )
                );
            }
        }

        Network = new Network([.. listed.Select(each => new Node($"{each.Router}"))], links);
    }

    public Network Network { get; }

    public int? Router(Ipv4 routerId) => routers.TryGetValue(routerId, out var index) ? index : null;

    /// <summary>The address at an arc's far end.</summary>
    public Ipv4 Far(int arc) => addresses[Arc.Reverse(arc)];
}
