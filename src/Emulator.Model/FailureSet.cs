using System.Collections.Immutable;

namespace Emulator.Model;

/// <summary>Which failures to protect against. Each choice includes single links.</summary>
internal enum Against
{
    Links,
    Nodes,
    Srlgs,
    All,
}

internal enum FailureScope
{
    Link,
    Router,
    Srlg,
}

/// <summary>Links that fail together: a row of Liu's matrix F.</summary>
/// <param name="Router">The router that failed, or -1.</param>
internal sealed record Failure(FailureScope Scope, string Name, ImmutableArray<int> Links, int Router = -1)
{
    /// <summary>An SRLG's number on the wire: they count from one, in the order in which the links name them.</summary>
    public uint Group { get; init; }

    public static Failure OfLink(Network network, int link) => new(FailureScope.Link, network.Links[link].Name, [link]);

    public static Failure OfRouter(Network network, int router) =>
        new(FailureScope.Router, network.Routers[router].Name, [.. network.Leaving(router).ToArray().Select(Arc.Link)], router);

    public static IEnumerable<Failure> OfSrlgs(Network network) =>
        network
            .Links.SelectMany((link, index) => link.Srlgs.Distinct().Select(group => (group, index)))
            .GroupBy(member => member.group, member => member.index)
            .Select((members, index) => new Failure(FailureScope.Srlg, members.Key, [.. members]) { Group = (uint)index + 1 });

    public bool Cuts(Route route) => route.Arcs.Any(arc => Links.Contains(Arc.Link(arc)));

    public override string ToString() =>
        Scope switch
        {
            FailureScope.Link => $"link {Name}",
            FailureScope.Router => $"router {Name}",
            _ => $"SRLG {Name}",
        };
}

/// <summary>The failures that a network is protected against: the columns of G. Failure <c>l</c> is that of link <c>l</c>.</summary>
internal sealed class FailureSet
{
    private readonly int[][] byLink;

    public FailureSet(Network network, Against against)
    {
        Network = network;
        Against = against;
        CoversRouters = against is Against.Nodes or Against.All;
        Failures =
        [
            .. Enumerable.Range(0, network.Links.Count).Select(link => Failure.OfLink(network, link)),
            .. Enumerable.Range(0, CoversRouters ? network.Routers.Count : 0).Select(router => Failure.OfRouter(network, router)),
            .. against is Against.Srlgs or Against.All ? Failure.OfSrlgs(network) : [],
        ];
        var members = Failures
            .SelectMany((failure, k) => failure.Links.Select(link => (link, k)))
            .ToLookup(m => m.link, m => m.k);
        byLink = [.. Enumerable.Range(0, network.Links.Count).Select(link => members[link].ToArray())];
    }

    public Network Network { get; }

    public Against Against { get; }

    public bool CoversRouters { get; }

    public ImmutableArray<Failure> Failures { get; }

    public int Count => Failures.Length;

    public Failure this[int index] => Failures[index];

    public int IndexOf(Failure failure) =>
        Array.Find(byLink[failure.Links[0]], k => Failures[k].Scope == failure.Scope && Failures[k].Name == failure.Name);

    /// <summary>The failures that cut a route, less those of its own ends, in order: Liu's u_r, equation (21).</summary>
    public int[] Cutting(Route route)
    {
        var head = Network.From(route.Arcs[0]);
        var tail = Network.To(route.Arcs[^1]);
        List<int> cutting = [];
        foreach (var arc in route.Arcs)
        {
            foreach (var k in byLink[Arc.Link(arc)])
            {
                if (Failures[k].Router != head && Failures[k].Router != tail && !cutting.Contains(k))
                {
                    cutting.Add(k);
                }
            }
        }

        cutting.Sort();
        return [.. cutting];
    }

    /// <summary>The failures that move a tunnel to its backup: they cut the working path and spare the backup.</summary>
    public int[] Activating(Route working, Route backup) => [.. Cutting(working).Except(Cutting(backup))];
}
