using Emulator.Wire;

namespace Emulator.Router.Inspection;

/// <summary>The ports that lead to another router.</summary>
internal sealed record RouteSnapshot(Ipv4 Router, IReadOnlyList<int> Ports)
{
    /// <summary>Empty unless tunnels may follow the IP routes.</summary>
    public static IReadOnlyList<RouteSnapshot> Of(LabelSwitchRouter router) =>
        !router.Routes.CarriesTunnels
            ? []
            :
            [
                .. router
                    .TeDatabase.Arcs.Select(arc => arc.Router)
                    .Distinct()
                    .Order()
                    .Select(id => new RouteSnapshot(id, [.. router.Routes.NextHops(id).Select(next => next.Port.Index)])),
            ];
}
