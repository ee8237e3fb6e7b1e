using Emulator.Experiments.Loads;
using Emulator.Labs;
using Emulator.Model;
using Emulator.Router.Inspection;

namespace Emulator.Experiments.Running;

/// <summary>Traffic that does not arrive, in bit/s, by Menth's causes (4.2).</summary>
/// <param name="Overload">A: a link has no capacity for it.</param>
/// <param name="EndFailed">B: its head-end or tail is down.</param>
/// <param name="NoPath">C: the tables do not lead it to its tail.</param>
internal readonly record struct TrafficLoss(double Overload, double EndFailed, double NoPath)
{
    public double Total => Overload + EndFailed + NoPath;
}

/// <summary>Walks every tunnel through the routers' own bucket, label and routing tables, as they are at one moment.</summary>
internal sealed class TableWalk
{
    private readonly LabSession session;
    private readonly Network network;
    private readonly IForwardingTables?[] tables;
    private readonly List<LabTunnel> tunnels;
    private readonly Dictionary<string, Trail> trails;

    public TableWalk(LabSession session, IReadOnlyList<RouterSnapshot?>? snapshots = null)
    {
        this.session = session;
        network = session.Topology;
        var routers = snapshots ?? Enumerable.Range(0, network.Routers.Count).Select(session.Network.Snapshot);
        tables = [.. routers.Select(router => router is null ? null : new RecordedTables(router))];
        tunnels = [.. session.Tunnels.Where(tunnel => !tunnel.IsRemoved)];
        var finder = new TrailFinder(session, tables);
        trails = tunnels.ToDictionary(tunnel => tunnel.Tunnel.Name, finder.Find);
    }

    /// <summary>By arc, in bit/s, if each tunnel sent just its bandwidth.</summary>
    public double[] Loads => LoadsAt(tunnel => tunnel.Bandwidth).Offered;

    /// <summary>The same, of some tunnels alone.</summary>
    public double[] LoadsOf(Predicate<Tunnel> counts) => LoadsAt(tunnel => counts(tunnel) ? tunnel.Bandwidth : 0).Offered;

    /// <summary>The loads of what the tunnels do send.</summary>
    public ArcLoads Traffic => field ??= LoadsAt(tunnel => tunnel.Offered);

    public Trail TrailOf(Tunnel tunnel) => trails[tunnel.Name];

    /// <summary>The share of a tunnel's traffic that the tables lead to its tail.</summary>
    public double Reaching(Tunnel tunnel) => TrailOf(tunnel).Reaching;

    /// <summary>
    /// Menth's model: an overloaded arc cuts all its traffic by the same factor, and a path gets what its tightest arc leaves.
    /// </summary>
    /// <param name="capacities">By arc, in bit/s.</param>
    public TrafficLoss Loss(IReadOnlyList<double> capacities)
    {
        var overload = 0.0;
        var endFailed = 0.0;
        var noPath = 0.0;
        foreach (var tunnel in tunnels.Select(each => each.Tunnel))
        {
            if (HasLostAnEnd(tunnel))
            {
                endFailed += tunnel.Offered;
                continue;
            }

            var reaching = Reaching(tunnel);
            noPath += (1 - reaching) * tunnel.Offered;
            overload += (reaching - TrailOf(tunnel).Surviving(Passing)) * tunnel.Offered;
        }

        return new TrafficLoss(overload, endFailed, noPath);

        double Passing(int arc) => Traffic.Exceeds(arc, capacities[arc]) ? capacities[arc] / Traffic.Offered[arc] : 1;
    }

    /// <summary>Where the routing tables lead when each router takes its first next hop; null if not to the tail.</summary>
    public Route? FirstRoute(Tunnel tunnel)
    {
        List<int> arcs = [];
        for (var at = tunnel.From; at != tunnel.To; at = network.To(arcs[^1]))
        {
            if (arcs.Count > network.Routers.Count || Ports(at, tunnel.To) is not [var port, ..])
            {
                return null;
            }

            arcs.Add(network.Leaving(at)[port]);
        }

        return new Route([.. arcs]);
    }

    /// <summary>The share of a routed tunnel's flows that equal-cost hops should send along one route.</summary>
    public double ShareOf(Route route) =>
        route.Arcs.Aggregate(1.0, (share, arc) =>
            Ports(network.From(arc), network.To(route.Arcs[^1])) is var ports && ports.Contains(session.Addressing.Port(arc))
                ? share / ports.Count
                : 0
        );

    private IReadOnlyList<int> Ports(int router, int tail) => tables[router]?.Route(Addressing.RouterId(tail)) ?? [];

    private bool HasLostAnEnd(Tunnel tunnel) => session.Faults.IsDown(tunnel.From) || session.Faults.IsDown(tunnel.To);

    private ArcLoads LoadsAt(Func<Tunnel, long> rate)
    {
        var loads = new ArcLoads(network);
        foreach (var tunnel in tunnels.Where(each => !HasLostAnEnd(each.Tunnel)))
        {
            loads.Set(tunnel.Index, TrailOf(tunnel.Tunnel), rate(tunnel.Tunnel));
        }

        return loads;
    }
}
