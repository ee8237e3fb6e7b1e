using Emulator.Model;

namespace Emulator.Protection.Paths;

/// <summary>Sentences that name the constraint, or the drained router or link, that keeps a tunnel from a path.</summary>
internal static class Obstacles
{
    /// <summary>What no path over some arcs does, to follow "no path"; null if one does all, or if there is no path at all.</summary>
    public static string? Between(Network network, Tunnel tunnel, Func<int, bool> mayUse)
    {
        if (!network.Restricts(tunnel) && !tunnel.Constraints.BindsWholePaths)
        {
            return null;
        }

        var search = new PathSearch(network);
        long[] costs =
        [
            .. Enumerable
                .Range(0, network.ArcCount)
                .Select(arc => network.LinkOf(arc).Te && mayUse(arc) ? 1 : PathSearch.Forbidden),
        ];
        if (search.Cheapest(tunnel.From, tunnel.To, costs) is null || CanBeMet(tunnel.Constraints))
        {
            return null;
        }

        return CanBeMet(Constraints.None)
            ? $"keeps to {tunnel.Constraints.Culprits(network, CanBeMet)}"
            : $"keeps clear of {Drained(network)}";

        bool CanBeMet(Constraints some) => search.Cheapest(tunnel with { Constraints = some }, costs) is not null;
    }

    /// <summary>As in "the drained router P2".</summary>
    public static string Drained(Network network)
    {
        var links = Enumerable.Range(0, network.Links.Count).Where(link => network.IsLinkDrained(Arc.Of(link, 0))).ToList();
        var routers = Enumerable
            .Range(0, network.Routers.Count)
            .Where(router =>
                network.IsRouterDrained(router) && network.Leaving(router).ToArray().Any(arc => !links.Contains(Arc.Link(arc)))
            );
        return "the drained "
            + string.Join(
                " and ",
                routers
                    .Select(router => Failure.OfRouter(network, router))
                    .Concat(links.Select(link => Failure.OfLink(network, link)))
            );
    }
}
