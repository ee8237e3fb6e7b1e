using Emulator.Labs;
using Emulator.Model;

namespace Emulator.Simulation.Checking;

/// <summary>
/// A lab on some of its links, without the routers that are left with no link. Everything in it is numbered anew.
/// </summary>
internal sealed class SubLab
{
    private readonly Dictionary<int, int> routers;
    private readonly Dictionary<int, int> links;
    private readonly Network network;
    private bool isBroken;

    private SubLab(Network whole, List<Link> kept)
    {
        var used = kept.SelectMany(link => new[] { link.A, link.B }).Distinct().Order().ToList();
        routers = used.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        links = Enumerable
            .Range(0, whole.Links.Count)
            .Where(link => kept.Contains(whole.Links[link]))
            .Index()
            .ToDictionary(entry => entry.Item, entry => entry.Index);
        network = new Network(
            [.. used.Select(router => whole.Routers[router])],
            [.. kept.Select(link => link with { A = routers[link.A], B = routers[link.B] })]
        );
    }

    /// <summary>Null if a tunnel or an event needs what would be left out.</summary>
    public static Lab? With(Lab lab, List<Link> kept)
    {
        var sub = new SubLab(lab.Network, kept);
        var smaller = lab with
        {
            Network = sub.network,
            Tunnels = [.. lab.Tunnels.Select(sub.Map)],
            Bypasses =
            [
                .. lab.Bypasses.Select(bypass => new ExplicitBypass(
                    Arc.Of(sub.Link(Arc.Link(bypass.Protects)), Arc.Side(bypass.Protects)),
                    bypass.Path.Renumbered(sub.Link)
                )),
            ],
            Faults = [.. lab.Faults.Select(sub.Map)],
            Events = [.. lab.Events.Select(sub.Map)],
        };
        return sub.isBroken || kept.Count == 0 ? null : smaller;
    }

    private int Find(Dictionary<int, int> numbers, int old)
    {
        isBroken |= !numbers.ContainsKey(old);
        return numbers.GetValueOrDefault(old);
    }

    private int? Router(int? old) => old is { } router ? Find(routers, router) : null;

    private int Link(int old) => Find(links, old);

    private Tunnel Map(Tunnel tunnel) => tunnel.Renumbered(router => Find(routers, router), Link);

    private MessageFault Map(MessageFault fault) => fault with { From = Router(fault.From), To = Router(fault.To) };

    private Failure Map(Failure failure)
    {
        var mapped = failure with
        {
            Links = [.. failure.Links.Where(links.ContainsKey).Select(link => links[link])],
            Router = failure.Router < 0 ? failure.Router : Find(routers, failure.Router),
        };
        isBroken |= mapped.Links.IsEmpty;
        return mapped;
    }

    private LabEvent Map(LabEvent labEvent) =>
        labEvent switch
        {
            FailEvent fail => fail with { Failure = Map(fail.Failure), OnlyFrom = Router(fail.OnlyFrom) },
            RepairEvent repair => repair with { Failure = Map(repair.Failure) },
            RerouteEvent reroute => reroute with { Path = reroute.Path.Renumbered(Link) },
            LinksEvent links => (links is ChangeEvent change ? change with { OnlyFrom = Router(change.OnlyFrom) } : links) with
            {
                Subject = Map(links.Subject),
            },
            AddEvent add => add with { Tunnel = Map(add.Tunnel) },
            DisturbEvent disturb => disturb with { Fault = Map(disturb.Fault) },
            _ => labEvent,
        };
}
