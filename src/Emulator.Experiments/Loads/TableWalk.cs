using Emulator.Experiments.Results;
using Emulator.Experiments.Running;
using Emulator.Model;
using Emulator.Router.Forwarding;
using Emulator.Router.Inspection;
using Emulator.Wire.Mpls;

namespace Emulator.Experiments.Loads;

/// <summary>Traffic that does not arrive, in bit/s, by Menth's causes (4.2).</summary>
/// <param name="Overload">A: a link has no capacity for it.</param>
/// <param name="EndFailed">B: its head-end or tail is down.</param>
/// <param name="NoPath">C: the tables do not lead it to its tail.</param>
internal readonly record struct TrafficLoss(double Overload, double EndFailed, double NoPath)
{
    public double Total => Overload + EndFailed + NoPath;
}

/// <summary>Walks each tunnel's bandwidth through the routers' own bucket, label and routing tables, as they are now.</summary>
internal sealed class TableWalk
{
    private const int Routed = -1;
    private const int NoLabel = -2;

    private readonly LabSession session;
    private readonly Network network;
    private readonly IReadOnlyList<RouterSnapshot?> routers;
    private readonly Dictionary<(int Router, int Label), LabelSnapshot> labels;
    private readonly Dictionary<(int Router, int Tail), IReadOnlyList<int>> routes;
    private readonly Dictionary<string, TunnelSnapshot> heads;
    private readonly bool[] isUp;

    public TableWalk(LabSession session, IReadOnlyList<RouterSnapshot?>? snapshots = null, Predicate<Tunnel>? loading = null)
    {
        (this.session, network) = (session, session.Lab.Network);
        routers = snapshots ?? [.. Enumerable.Range(0, network.Routers.Count).Select(session.Network.Snapshot)];
        labels = routers
            .SelectMany((router, index) => (router?.Labels ?? []).Select(label => ((index, label.InLabel), label)))
            .ToDictionary();
        routes = routers
            .SelectMany(
                (router, index) =>
                    (router?.Routes ?? [])
                        .Where(route => session.Addressing.RouterOf(route.Router) is not null)
                        .Select(route => ((index, session.Addressing.RouterOf(route.Router)!.Value), route.Ports))
            )
            .ToDictionary();
        heads = routers.SelectMany(router => router?.Tunnels ?? []).DistinctBy(head => head.Name).ToDictionary(head => head.Name);
        isUp = [.. Enumerable.Range(0, network.ArcCount).Select(arc => session.Faults.Condition(arc) == ArcCondition.Up)];
        (Loads, Rounding) = (new double[network.ArcCount], new double[network.ArcCount]);
        foreach (var tunnel in Tunnels.Where(tunnel => !HasLostAnEnd(tunnel) && loading?.Invoke(tunnel) != false))
        {
            var bucket =
                heads.GetValueOrDefault(tunnel.Name)?.Exits.Count > 1 ? (double)tunnel.Bandwidth / BucketTable.Buckets : 0;
            Walk(tunnel, (arc, share) =>
            {
                Loads[arc] += share * tunnel.Bandwidth;
                Rounding[arc] += bucket;
                return 1;
            });
        }
    }

    /// <summary>By arc, the bit/s that are offered to it, whatever was lost on the way.</summary>
    public double[] Loads { get; }

    /// <summary>By arc, how much of that may be due to splits being rounded to whole buckets.</summary>
    public double[] Rounding { get; }

    public IEnumerable<Tunnel> Tunnels => session.Tunnels.Where(tunnel => !tunnel.IsRemoved).Select(tunnel => tunnel.Tunnel);

    /// <summary>The share of a tunnel's traffic that the tables lead to its tail.</summary>
    public double Reaching(Tunnel tunnel) => Walk(tunnel, (_, _) => 1);

    /// <summary>
    /// An overloaded arc cuts all its traffic by the same factor, and a path gets what its tightest arc leaves.
    /// </summary>
    /// <param name="capacities">By arc, in bit/s.</param>
    public TrafficLoss Loss(IReadOnlyList<double> capacities)
    {
        var (overload, endFailed, noPath) = (0.0, 0.0, 0.0);
        foreach (var tunnel in Tunnels)
        {
            var reaching = HasLostAnEnd(tunnel) ? 0 : Reaching(tunnel);
            endFailed += HasLostAnEnd(tunnel) ? tunnel.Bandwidth : 0;
            noPath += HasLostAnEnd(tunnel) ? 0 : (1 - reaching) * tunnel.Bandwidth;
            overload +=
                reaching == 0
                    ? 0
                    : tunnel.Bandwidth
                        * (
                            reaching
                            - Walk(tunnel, (arc, _) => IsOverloaded(arc, capacities[arc]) ? capacities[arc] / Loads[arc] : 1)
                        );
        }

        return new TrafficLoss(overload, endFailed, noPath);
    }

    public bool IsOverloaded(int arc, double capacity) => Loads[arc] - Rounding[arc] > capacity * (1 + 1e-9);

    /// <summary>Where the routing tables lead when each router takes its first next hop; null if not to the tail.</summary>
    public Route? FirstRoute(Tunnel tunnel)
    {
        List<int> arcs = [];
        for (var at = tunnel.From; at != tunnel.To; at = network.To(arcs[^1]))
        {
            if (arcs.Count > network.Routers.Count || routes.GetValueOrDefault((at, tunnel.To)) is not [var port, ..])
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
            routes.GetValueOrDefault((network.From(arc), network.To(route.Arcs[^1]))) is { } ports
            && ports.Contains(session.Addressing.Port(arc))
                ? share / ports.Count
                : 0
        );

    private bool HasLostAnEnd(Tunnel tunnel) => session.Faults.IsDown(tunnel.From) || session.Faults.IsDown(tunnel.To);

    /// <summary>
    /// Moves all parts of the traffic one hop at a time, until a TTL would have run out. Returns the share that arrives.
    /// </summary>
    /// <param name="cross">Told of each arc and the share that is offered to it; returns the part of such traffic that gets
    /// over.</param>
    private double Walk(Tunnel tunnel, Func<int, double, double> cross)
    {
        Dictionary<(int Router, int Top, int Beneath), (double Offered, double Left)> parts = [];
        var (head, arrived) = (heads.GetValueOrDefault(tunnel.Name), 0.0);
        foreach (var exit in head?.Exits ?? [])
        {
            Send(
                tunnel.From,
                exit.Port,
                exit.Labels[0],
                exit.Labels.Count > 1 ? exit.Labels[1] : NoLabel,
                (exit.Share, exit.Share)
            );
        }

        if (head is { IsRouted: true })
        {
            parts[(tunnel.From, Routed, NoLabel)] = (1, 1);
        }

        for (var ttl = byte.MaxValue; ttl > 0 && parts.Count > 0; ttl--)
        {
            (var present, parts) = (parts, []);
            foreach (var ((router, top, beneath), part) in present)
            {
                Forward(router, top, beneath, part);
            }
        }

        return Math.Min(1, arrived);

        void Forward(int router, int top, int beneath, (double Offered, double Left) part)
        {
            var entry = labels.GetValueOrDefault((router, top));
            if (top == NoLabel || (top == Routed && router == tunnel.To))
            {
                arrived += router == tunnel.To ? part.Left : 0;
            }
            else if (top == Routed)
            {
                var ports = routes.GetValueOrDefault((router, tunnel.To), []);
                ports
                    .ToList()
                    .ForEach(port => Send(router, port, Routed, NoLabel, (part.Offered / ports.Count, part.Left / ports.Count)));
            }
            else if (entry is { OutPort: { } port, OutLabel: { } label })
            {
                Send(router, port, label, entry.Beneath ?? beneath, part);
            }
            else if (entry is not null || top is LabelEntry.ImplicitNull or LabelEntry.Ipv4ExplicitNull)
            {
                Forward(router, beneath, NoLabel, part);
            }
        }

        void Send(int router, int port, int top, int beneath, (double Offered, double Left) part)
        {
            if (network.Leaving(router)[port] is var arc && isUp[arc])
            {
                var (offered, left) = parts.GetValueOrDefault((network.To(arc), top, beneath));
                parts[(network.To(arc), top, beneath)] = (
                    offered + part.Offered,
                    left + Math.Min(part.Left, part.Offered * cross(arc, part.Offered))
                );
            }
        }
    }
}
