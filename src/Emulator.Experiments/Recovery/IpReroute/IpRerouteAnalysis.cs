using Emulator.Experiments.Running;
using Emulator.Protection;
using Emulator.Protection.Loads;
using Emulator.Protection.Paths;
using Emulator.Protection.Recovery.IpReroute;
using Emulator.Router.Tunnels;

namespace Emulator.Experiments.Recovery.IpReroute;

internal sealed class IpRerouteAnalysis : FamilyAnalysis
{
    public override Family Family => IpRerouteFamily.Instance;

    public override Placement Read(NetworkTables tables, Placement placement, TunnelSnapshot? head) =>
        placement with
        {
            Working = tables.Walk.FirstRoute(placement.Tunnel) ?? tables.Addressing.RouteOf(head?.Working),
        };

    public override FailureLoads UnreservedLoads(IScheme scheme, PlanRequest tunnels, int[] down) =>
        new IgpLoads(tunnels, ShortestPaths.MetricsOf(tunnels.Failures.Network), scheme.IpRouting == IpRouting.EqualCost)
        {
            Down = down,
        }.Compute();

    public override IEnumerable<string> Shortfalls(RestingNetwork network, Placement placement, IScheme scheme) =>
        network.AreEndsJoined(placement.Tunnel) ? network.DeliveryShortfalls(placement.Tunnel) : [];
}
