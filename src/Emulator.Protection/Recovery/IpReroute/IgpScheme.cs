using Emulator.Model;
using Emulator.Protection.Loads;
using Emulator.Protection.Paths;
using Emulator.Protection.Recovery.Multipath;

namespace Emulator.Protection.Recovery.IpReroute;

/// <summary>What the IP routes are for.</summary>
internal enum IpRouting
{
    /// <summary>Tunnels never follow them.</summary>
    ControlOnly,
    SinglePath,
    EqualCost,
}

/// <summary>
/// IP routing and rerouting (Menth, 2.1). Nothing is signalled or reserved, so its plan says what each arc would have to carry,
/// whatever its capacity.
/// </summary>
internal sealed class IgpScheme(bool equalCost, SchemeOptions options) : IScheme
{
    public static SchemeOption Weights { get; } =
        SchemeOption.Choice(
            "weights",
            ["given", "optimised"],
            "The links' own metrics, or those that a search finds for the objective"
        );

    public static SchemeEntry Ssp { get; } =
        Entry("ssp", "No LSPs: the IGP reroutes along single shortest paths", equalCost: false);

    public static SchemeEntry Ecmp { get; } =
        Entry("ecmp", "No LSPs: the IGP reroutes, splitting over equal-cost next hops", equalCost: true);

    public string Name => equalCost ? Ecmp.Name : Ssp.Name;

    /// <summary>Whether its metrics come from a planner, in the routers' configuration.</summary>
    public bool IsPlanned => options.Word(Weights) == "optimised";

    public Reservation Reservation => Reservation.None;

    public static IpRouting RoutingOf(IScheme scheme) =>
        (scheme is MultipathScheme spread ? spread.Options.Word(MultipathScheme.Fallback) : scheme.Name) switch
        {
            "ssp" => IpRouting.SinglePath,
            "ecmp" => IpRouting.EqualCost,
            _ => IpRouting.ControlOnly,
        };

    public static int[] MetricsOf(Network network) => [.. network.Links.Select(link => link.Metric)];

    /// <summary>Menth's C_∅ of SSP, by hop count: the least capacity that carries the tunnels at all, in bit/s.</summary>
    public static long LeastCapacity(Network network, IEnumerable<Tunnel> tunnels) =>
        Place(network, [.. tunnels], [.. network.Links.Select(_ => 1)])
            .Sum(each => (each.Working?.Hops ?? 0) * each.Tunnel.Bandwidth);

    /// <summary>Rerouting survives whatever leaves a tunnel's ends joined.</summary>
    public static string? UnprotectedBecause(FailureSet failures, Tunnel tunnel, Route working) =>
        failures
            .Cutting(working)
            .Select(k => failures[k])
            .Where(failure => !failures.Network.Joins(tunnel.From, tunnel.To, failure.Links))
            .ToList()
            is [_, ..] fatal
            ? $"No path avoids {string.Join(" or ", fatal)}."
            : null;

    public Plan Plan(PlanRequest request)
    {
        var network = request.Failures.Network;
        var metrics =
            !IsPlanned || request.Tunnels.Count == 0
                ? MetricsOf(network)
                : WeightSearch.Best(
                    request,
                    MetricsOf(network),
                    equalCost,
                    new Goal(network, options.Word(Goal.Option)),
                    options.Number(PathSelection.Effort)
                );
        return Plan(request, metrics) with
        {
            Search = IsPlanned ? new SearchReport { Interrupted = request.Stop.IsCancellationRequested } : null,
        };
    }

    public Plan Plan(PlanRequest request, int[] metrics)
    {
        var loads = new IgpLoads(request, metrics, equalCost).Compute();
        return new Plan(
            this,
            request.Failures,
            Place(request.Failures.Network, request.Tunnels, metrics),
            loads.Working,
            [.. Enumerable.Range(0, loads.Working.Length).Select(loads.Spare)]
        )
        {
            Metrics = metrics,
        };
    }

    private static SchemeEntry Entry(string name, string summary, bool equalCost) =>
        new(
            name,
            summary,
            "Menth, 2.1",
            options => new IgpScheme(equalCost, options),
            Weights,
            Goal.Option,
            PathSelection.Effort
        );

    private static Placement[] Place(Network network, IReadOnlyList<Tunnel> tunnels, int[] metrics)
    {
        var (paths, placements) = (new ShortestPaths(network, metrics, equalCost: false), new Placement[tunnels.Count]);
        foreach (var same in tunnels.Index().GroupBy(each => each.Item.To))
        {
            paths.Search(same.Key, []);
            foreach (var (index, tunnel) in same)
            {
                placements[index] = new Placement(tunnel, paths.From(tunnel.From), null);
            }
        }

        return placements;
    }
}
