namespace Emulator.Wire.Bfd;

internal enum BfdState
{
    AdminDown,
    Down,
    Init,
    Up,
}

internal enum BfdDiagnostic
{
    None = 0,
    DetectionTimeExpired = 1,
    NeighborSignaledDown = 3,
}

/// <summary>A BFD control packet (RFC 5880, 4.1).</summary>
internal readonly record struct BfdPacket
{
    public const int Length = 24;
    public const ushort SingleHopPort = 3784;

    private const int Version = 1;

    public BfdState State { get; init; }

    public BfdDiagnostic Diagnostic { get; init; }

    public bool Poll { get; init; }

    public bool Final { get; init; }

    public bool Authenticated { get; init; }

    public bool Multipoint { get; init; }

    public byte DetectMultiplier { get; init; }

    public uint MyDiscriminator { get; init; }

    public uint YourDiscriminator { get; init; }

    public TimeSpan DesiredMinTx { get; init; }

    public TimeSpan RequiredMinRx { get; init; }

    public static BfdPacket Read(ReadOnlySpan<byte> bytes)
    {
        var reader = new WireReader(bytes);
        var first = reader.U8();
        var flags = reader.U8();
        var multiplier = reader.U8();
        var length = reader.U8();
        WireFormatException.Unless(first >> 5 == Version, WireFault.BadVersion, "BFD");
        WireFormatException.Unless(length >= Length && length <= bytes.Length, WireFault.BadLength, "BFD");
        return new BfdPacket
        {
            Diagnostic = (BfdDiagnostic)(first & 0x1F),
            State = (BfdState)(flags >> 6),
            Poll = (flags & 0x20) != 0,
            Final = (flags & 0x10) != 0,
            Authenticated = (flags & 0x04) != 0,
            Multipoint = (flags & 0x01) != 0,
            DetectMultiplier = multiplier,
            MyDiscriminator = reader.U32(),
            YourDiscriminator = reader.U32(),
            DesiredMinTx = TimeSpan.FromMicroseconds(reader.U32()),
            RequiredMinRx = TimeSpan.FromMicroseconds(reader.U32()),
        };
    }

    /// <summary>With a Required Min Echo RX Interval of zero: we loop no echo packets.</summary>
    public void Write(Span<byte> bytes)
    {
        var writer = new WireWriter(bytes);
        writer.U8((Version << 5) | (int)Diagnostic);
        writer.U8(
            ((int)State << 6) | (Poll ? 0x20 : 0) | (Final ? 0x10 : 0) | (Authenticated ? 0x04 : 0) | (Multipoint ? 0x01 : 0)
        );
        writer.U8(DetectMultiplier);
        writer.U8(Length);
        writer.U32(MyDiscriminator);
        writer.U32(YourDiscriminator);
        writer.U32((uint)(DesiredMinTx.Ticks / TimeSpan.TicksPerMicrosecond));
        writer.U32((uint)(RequiredMinRx.Ticks / TimeSpan.TicksPerMicrosecond));
        writer.U32(0);
    }
}
