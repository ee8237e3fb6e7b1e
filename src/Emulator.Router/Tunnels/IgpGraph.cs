using Emulator.Model;
using Emulator.Router.Ospf;
using Emulator.Router.Runtime;
using Emulator.Wire;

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
        var area = new AreaGraph(database, counters);
        var listed = area.Routers.Order().ToList();
        RouterIds = listed;
        routers = listed.Index().ToDictionary(each => each.Item, each => each.Index);
        var arcs = listed.SelectMany(area.Leaving, (from, arc) => (From: from, Arc: arc)).OrderBy(each => each.Arc.Near).ToList();
        var between = arcs.ToLookup(each => (each.From, each.Arc.To), each => each.Arc);
        List<Link> links = [];
        foreach (var (from, arc) in arcs.Where(each => between.Contains((each.Arc.To, each.From))))
        {
            // Of parallel links, the way back is the one whose address shares the longest prefix.
            var back = between[(arc.To, from)].MinBy(other => other.Near.Value ^ arc.Near.Value);
            if (back.Near > arc.Near)
            {
                addresses.AddRange(arc.Near, back.Near);
                links.Add(
                    new Link($"{arc.Near}", routers[from], routers[arc.To]).With(
                        new() { Metric = arc.Metric },
                        new() { Metric = back.Metric }
                    )
                );
            }
        }

        Network = new Network([.. listed.Select(each => new Node($"{each}"))], links);
    }

    public Network Network { get; }

    /// <summary>By router.</summary>
    public IReadOnlyList<Ipv4> RouterIds { get; }

    /// <summary>The address of the interface that an arc leaves by.</summary>
    public Ipv4 Near(int arc) => addresses[arc];

    public int? Router(Ipv4 routerId) => routers.TryGetValue(routerId, out var index) ? index : null;

    /// <summary>The address at an arc's far end.</summary>
    public Ipv4 Far(int arc) => addresses[Arc.Reverse(arc)];
}
