using Emulator.Model;
using Emulator.Protection.Paths;
using Emulator.Router.Ospf;
using Emulator.Router.Runtime;
using Emulator.Wire;
using Emulator.Wire.Ospf;

namespace Emulator.Router.Tunnels;

/// <summary>
/// The tunnels whose traffic follows the IP routes. Each hop decides for itself, so all that is left to do here is to report
/// which links the traffic should now be on.
/// </summary>
internal sealed class RoutedPaths
{
    private readonly RouterContext router;
    private readonly LinkStateDatabase database;
    private readonly RoutingTable routes;
    private readonly Dictionary<ushort, (IngressTunnel Tunnel, Ipv4[] First, Ipv4[] Others)> tunnels = [];
    private readonly Alarm report;

    public RoutedPaths(RouterContext router, LinkStateDatabase database, RoutingTable routes)
    {
        this.router = router;
        this.database = database;
        this.routes = routes;
        report = router.Timers.Create(Report);
        if (routes.CarriesTunnels)
        {
            database.Changed += lsa =>
            {
                if (lsa.Key.Type == LsaType.Router)
                {
                    report.Within(router.Settings.Flooding.SpfDelay);
                }
            };
        }
    }

    public string? Unsettled() => report.IsSet || routes.IsStale ? "has routes to compute" : null;

    /// <summary>By each hop's first port; null when the tunnel is not routed, or its tail is out of reach.</summary>
    public Ipv4[]? PathOf(ushort id) => tunnels.GetValueOrDefault(id).First is [_, ..] first ? first : null;

    public void Start(IngressTunnel tunnel)
    {
        tunnel.Entrance.RoutedTo = tunnel.Config.Tail;
        if (tunnels.TryAdd(tunnel.Config.Id, (tunnel, [], [])))
        {
            report.Within(TimeSpan.Zero);
        }
    }

    public void Stop(IngressTunnel tunnel)
    {
        tunnel.Entrance.RoutedTo = null;
        tunnels.Remove(tunnel.Config.Id);
    }

    private void Report()
    {
        IgpGraph? graph = null;
        foreach (var same in tunnels.Values.ToList().GroupBy(each => each.Tunnel.Config.Tail))
        {
            var (first, others) = Follow(graph ??= new IgpGraph(database, router.Counters), same.Key);
            foreach (
                var (tunnel, before, _) in same.Where(each =>
                    !each.First.SequenceEqual(first) || !each.Others.SequenceEqual(others)
                )
            )
            {
                tunnels[tunnel.Config.Id] = (tunnel, first, others);
                if (first.Length > 0)
                {
                    var reason = before.Length == 0 ? MoveReason.Signalled : MoveReason.Converged;
                    router.Host.Report(new TrafficMoved(tunnel.Config.Name, first, reason) { AlsoOver = others });
                }
            }
        }
    }

    /// <summary>The path by each hop's first port, and the further links that equal-cost hops bring in.</summary>
    private (Ipv4[] First, Ipv4[] Others) Follow(IgpGraph topology, Ipv4 tail)
    {
        if (topology.Router(tail) is not { } to || topology.Router(router.RouterId) is not { } head)
        {
            return ([], []);
        }

        var network = topology.Network;
        var paths = new ShortestPaths(network, ShortestPaths.MetricsOf(network), routes.EqualCost);
        var offered = new long[network.Routers.Count];
        var loads = new long[network.ArcCount];
        offered[head] = Units.MostBandwidth;
        paths.Search(to, []);
        paths.Carry(offered, loads);
        var first = paths.From(head)?.Arcs ?? [];
        return (
            [.. first.Select(topology.Far)],
            [.. Enumerable.Range(0, loads.Length).Where(arc => loads[arc] > 0).Except(first).Select(topology.Far)]
        );
    }
}
