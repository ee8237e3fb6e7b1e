namespace Emulator.Protection.Recovery.Segments;

/// <summary>Overlapping stretches of the working path each have a backup (RFC 4873).</summary>
internal sealed class SegmentsFamily : Family
{
    public static Family Instance { get; } = new SegmentsFamily();

    public override string Name => "segments";

    public override bool RepairsOnTheWay => true;

    public override string? Refuses(TunnelFeature feature) =>
        feature switch
        {
            TunnelFeature.StandbyPath or TunnelFeature.StandbyBandwidth => "it keeps segments, and no standby",
            TunnelFeature.Bounds =>
                "it bounds each segment, by its options working-limit and backup-limit, and not the whole path",
            TunnelFeature.TwoWay => "it routes on edges that each have one direction",
            _ => null,
        };
}
