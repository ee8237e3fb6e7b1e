using Emulator.Wire;
using Emulator.Wire.Ospf;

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
                    .Area.Database.Where(key => key.Type == LsaType.Router)
                    .Where(lsa => !lsa.IsFlushed)
                    .Select(lsa => lsa.Key.Router)
                    .Distinct()
                    .Order()
                    .Select(id => new RouteSnapshot(id, [.. router.Routes.NextHops(id).Select(next => next.Port.Index)])),
            ];
}
