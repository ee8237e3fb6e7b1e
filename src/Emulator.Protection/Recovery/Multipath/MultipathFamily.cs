namespace Emulator.Protection.Recovery.Multipath;

/// <summary>Traffic is spread over disjoint LSPs, and those that survive a failure take over the rest.</summary>
internal sealed class MultipathFamily : Family
{
    public static Family Instance { get; } = new MultipathFamily();

    public override string Name => "multipath";

    public override bool PlansLoads => true;

    public override string? Refuses(TunnelFeature feature) =>
        feature switch
        {
            TunnelFeature.StandbyPath or TunnelFeature.StandbyBandwidth => "it keeps no standby",
            TunnelFeature.TwoWay => "it spreads a tunnel over several routes",
            _ => null,
        };
}
