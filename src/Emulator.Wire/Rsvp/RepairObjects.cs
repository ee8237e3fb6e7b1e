namespace Emulator.Wire.Rsvp;

[Flags]
internal enum RepairMethods : byte
{
    OneToOne = 0x01,
    Facility = 0x02,
}

/// <summary>FAST_REROUTE (RFC 4090, 4.1): what the head-end asks of each backup.</summary>
/// <param name="HopLimit">The most routers between a backup's two ends.</param>
/// <param name="Rate">In bytes a second.</param>
internal readonly record struct FastReroute(byte Setup, byte Hold, byte HopLimit, RepairMethods Methods, float Rate)
{
    /// <summary>The filters on link attributes. No router may change them, so they are kept to be passed on.</summary>
    public (uint IncludeAny, uint ExcludeAny, uint IncludeAll) Filters { get; init; }
}

/// <summary>One entry of DETOUR (RFC 4090, 4.2.1).</summary>
internal readonly record struct DetourPair(Ipv4 RepairPoint, Ipv4 Avoided);

/// <summary>What a hop says of its backup, in the flags of its recorded address (RFC 4090, 4.4).</summary>
[Flags]
internal enum RepairStatus : byte
{
    None = 0,
    Available = 0x01,
    InUse = 0x02,
    Bandwidth = 0x04,
    Node = 0x08,
}
