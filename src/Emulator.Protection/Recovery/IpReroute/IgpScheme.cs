using Emulator.Protection.Diagnosing;
using Emulator.Protection.Paths;

namespace Emulator.Protection.Recovery.IpReroute;

/// <summary>
/// IP routing and rerouting (Menth, 2.1). Nothing is signalled or reserved, so its plan says what each arc would have to carry,
/// whatever its capacity.
/// </summary>
internal sealed class IgpScheme(bool equalCost, SchemeOptions options) : IScheme, IHasPathRules
{
    public static SchemeEntry Ssp { get; } =
        Entry("ssp", "No LSPs: the IGP reroutes along single shortest paths", equalCost: false);

    public static SchemeEntry Ecmp { get; } =
        Entry("ecmp", "No LSPs: the IGP reroutes, splitting over equal-cost next hops", equalCost: true);

    public string Name => equalCost ? Ecmp.Name : Ssp.Name;

    /// <summary>Whether its metrics come from a planner, in the routers' configuration.</summary>
    public bool IsPlanned => options.Word(Goal.Weights) == "optimised";

    public Reservation Reservation => Reservation.None;

    public Family Family => IpRerouteFamily.Instance;

    public PathRules PathRules => BackupRules.EndToEnd with { Reroutes = true };

    public bool SpreadsFlows => equalCost;

    public IpRouting IpRouting => equalCost ? IpRouting.EqualCost : IpRouting.SinglePath;

    public string? WhyAlone => IsPlanned ? "its optimised weights would change the paths of all other tunnels" : null;

    public Plan Plan(PlanRequest request)
    {
        var network = request.Failures.Network;
        var metrics =
            !IsPlanned || request.Tunnels.Count == 0
                ? ShortestPaths.MetricsOf(network)
                : WeightSearch.Best(
                    request,
                    ShortestPaths.MetricsOf(network),
                    equalCost,
                    new Goal(network, options.Word(Goal.Option), isReserved: false),
                    options.Number(Goal.Effort)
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
            [
                .. request.Tunnels.Zip(
                    ShortestPaths.Routes(request.Failures.Network, request.Tunnels, metrics),
                    (tunnel, route) => new Placement(tunnel, route, null)
                ),
            ],
            loads.Working,
            [.. Enumerable.Range(0, loads.Working.Length).Select(loads.Spare)]
        )
        {
            Metrics = metrics,
            Loads = loads,
        };
    }

    private static SchemeEntry Entry(string name, string summary, bool equalCost) =>
        new(name, summary, "Menth, 2.1", options => new IgpScheme(equalCost, options), Goal.Weights, Goal.Option, Goal.Effort);
}
