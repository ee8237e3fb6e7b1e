namespace Emulator.Wire.Rsvp;

/// <summary>RSVP_HOP (RFC 2205, A.2).</summary>
internal readonly record struct Hop(Ipv4 Address, uint Handle);

/// <summary>RFC 2961, 4.2. The epoch has 24 bits.</summary>
internal readonly record struct MessageId(bool AckDesired, uint Epoch, uint Id);

internal readonly record struct MessageAck(uint Epoch, uint Id);

/// <summary>RFC 2961, 5.1.</summary>
internal sealed record MessageIdList(uint Epoch, uint[] Ids);

/// <summary>RFC 3209, 5.2.</summary>
internal readonly record struct RsvpHello(bool IsAck, uint SourceInstance, uint DestinationInstance);

internal enum RsvpErrorCode : byte
{
    AdmissionControlFailure = 1,
    PolicyControlFailure = 2,
    NoPathInformation = 3,
    NoSenderInformation = 4,
    UnknownObjectClass = 13,
    UnknownObjectCType = 14,
    RoutingProblem = 24,
    Notify = 25,

    /// <summary>Asks the ingress for another path, and leaves the LSP in place (RFC 5710).</summary>
    Reroute = 34,
}

/// <summary>Each value belongs to one <see cref="RsvpErrorCode"/>.</summary>
internal static class RsvpErrorValue
{
    /// <summary>Admission control (RFC 2205, B).</summary>
    public const ushort BandwidthUnavailable = 2;

    /// <summary>Admission control (RFC 7551, 5.1.1).</summary>
    public const ushort BadAssociationType = 5;

    // Policy control (RFC 2750, A).
    public const ushort QuotaExceeded = 4;
    public const ushort Preempted = 5;

    // Routing problems (RFC 3209, 4.5).
    public const ushort BadExplicitRoute = 1;
    public const ushort BadStrictNode = 2;
    public const ushort BadLooseNode = 3;
    public const ushort BadInitialSubobject = 4;
    public const ushort NoRoute = 5;
    public const ushort RoutingLoop = 7;
    public const ushort LabelAllocationFailure = 9;

    // Routing problems (RFC 4874, 8.3).
    public const ushort LocalNodeInExcludeRoute = 66;
    public const ushort RouteBlockedByExcludeRoute = 67;

    /// <summary>Notify (RFC 4872, 19).</summary>
    public const ushort LspLocallyFailed = 11;

    /// <summary>Reroute (RFC 5712, 4.2).</summary>
    public const ushort SoftPreemption = 1;
}

/// <summary>ERROR_SPEC (RFC 2205, A.5).</summary>
internal readonly record struct RsvpError(Ipv4 Node, byte Flags, RsvpErrorCode Code, ushort Value)
{
    /// <summary>RFC 3473, 4.4.</summary>
    public const byte PathStateRemoved = 0x04;

    /// <summary>Whether it says that a router does not know this kind of object (RFC 2205, B).</summary>
    public bool Rejects(RsvpObject kind) =>
        Code is RsvpErrorCode.UnknownObjectClass or RsvpErrorCode.UnknownObjectCType && Value >> 8 == (int)kind >> 8;
}

/// <summary>A subobject of a kind that we do not understand, to be passed on as it came.</summary>
internal sealed record RawSubobject(byte Type, byte[] Body)
{
    public bool Equals(RawSubobject? other) => Type == other?.Type && Body.AsSpan().SequenceEqual(other.Body);

    public override int GetHashCode() => Type;
}

/// <summary>A subobject of EXPLICIT_ROUTE (RFC 3209, 4.3.3): an IPv4 prefix, unless it is <see cref="Unknown"/>.</summary>
internal readonly record struct ExplicitHop(Ipv4 Address, bool Loose = false, byte PrefixLength = 32)
{
    public RawSubobject? Unknown { get; init; }

    public bool Includes(Ipv4 address) =>
        Unknown is null && new Ipv4Prefix(Address, Math.Min((int)PrefixLength, 32)).Contains(address);
}

/// <summary>A subobject of RECORD_ROUTE (RFC 3209, 4.4.1): an address, a label, or one that is <see cref="Unknown"/>.</summary>
internal readonly record struct RecordedHop
{
    // Each hop keeps the route in both directions, so the address and the label share one field.
    private readonly uint value;
    private readonly bool isAddress;
    private readonly bool isLabel;

    public RecordedHop(Ipv4? address, int? label, byte flags)
    {
        value = address?.Value ?? (uint)label.GetValueOrDefault();
        isAddress = address is not null;
        isLabel = address is null && label is not null;
        Flags = flags;
    }

    public Ipv4? Address => isAddress ? new Ipv4(value) : null;

    public int? Label => isLabel ? (int)value : null;

    public byte Flags { get; init; }

    /// <summary>The address is a router id (RFC 4561).</summary>
    public const byte NodeId = 0x20;

    /// <summary>The label means the same on every interface.</summary>
    public const byte GlobalLabel = 0x01;

    public RawSubobject? Unknown { get; init; }

    public static RecordedHop OfAddress(Ipv4 address) => new(address, null, 0);

    public static RecordedHop OfLabel(int label) => new(null, label, GlobalLabel);
}

internal enum LspProtectionType : byte
{
    Unprotected = 0x00,
    ReroutingWithoutExtraTraffic = 0x02,
    OneToN = 0x04,
}

/// <summary>PROTECTION (RFC 4872, 14.1).</summary>
internal readonly record struct Protection
{
    /// <summary>S: its resources are reserved but not committed, and so may be shared.</summary>
    public bool Secondary { get; init; }

    /// <summary>P: it protects another LSP.</summary>
    public bool Protecting { get; init; }

    /// <summary>O: it carries the traffic.</summary>
    public bool Operational { get; init; }

    public LspProtectionType LspFlags { get; init; }

    /// <summary>The segment recovery that routers downstream are asked to add (RFC 4873, 6.1).</summary>
    public LspProtectionType SegmentFlags { get; init; }

    /// <summary>For a backup that carries no traffic yet. One that shares its capacity is secondary.</summary>
    public static Protection OfBackup(bool shares) =>
        new()
        {
            Protecting = true,
            Secondary = shares,
            LspFlags = TypeOfBackup(shares),
        };

    public static LspProtectionType TypeOfBackup(bool shares) =>
        shares ? LspProtectionType.ReroutingWithoutExtraTraffic : LspProtectionType.OneToN;
}

/// <summary>ASSOCIATION (RFC 4872, 16.1). For recovery, the id is the other LSP's.</summary>
internal readonly record struct Association(ushort Type, ushort Id, Ipv4 Source)
{
    public const ushort Recovery = 1;

    /// <summary>The two directions of a tunnel that both ends have configured (RFC 7551, 4.2).</summary>
    public const ushort DoubleSidedBidirectional = 3;

    /// <summary>Asks the tail to set up the way back by itself (RFC 7551, 4.2).</summary>
    public const ushort SingleSidedBidirectional = 4;
}

[Flags]
internal enum SessionFlags : byte
{
    LocalProtection = 0x01,
    LabelRecording = 0x02,
    SharedExplicit = 0x04,
    BandwidthProtection = 0x08,
    NodeProtection = 0x10,
    SoftPreemption = 0x40,
}

/// <summary>RFC 3209, 4.7.1.</summary>
internal sealed record SessionAttribute(byte Setup, byte Hold, SessionFlags Flags, string Name)
{
    /// <summary>The filters on links' administrative groups (4.7.2).</summary>
    public (uint ExcludeAny, uint IncludeAny, uint IncludeAll) Affinities { get; init; }
}

/// <summary>The traffic in a SENDER_TSPEC or FLOWSPEC (RFC 2210, 3.1), in bytes and seconds.</summary>
internal readonly record struct TokenBucket(float Rate, float Size, float PeakRate, uint MinPolicedUnit, uint MaxPacketSize)
{
    public static TokenBucket Of(float rate) => new(rate, Size: 1000, rate, MinPolicedUnit: 20, MaxPacketSize: 1500);
}

internal enum ReservationStyle : uint
{
    FixedFilter = 0x0A,
    SharedExplicit = 0x12,
}

/// <summary>A FILTER_SPEC, with the LABEL and RECORD_ROUTE that follow it.</summary>
internal sealed record FilterSpec(Sender Sender, int? Label, RecordedHop[] RecordRoute)
{
    /// <summary>Under the fixed-filter style, its own FLOWSPEC, where that is not the message's first.</summary>
    public TokenBucket? Flowspec { get; init; }
}

/// <summary>One session of a Notify (RFC 3473, 4.3).</summary>
internal sealed record NotifiedLsp(Session Session, Sender Sender, TokenBucket? Tspec);

/// <summary>An object that we do not understand.</summary>
internal sealed record RawObject(byte Class, byte CType, byte[] Body)
{
    public bool Equals(RawObject? other) =>
        (Class, CType) == (other?.Class, other?.CType) && Body.AsSpan().SequenceEqual(other?.Body);

    public override int GetHashCode() => Class;
}
