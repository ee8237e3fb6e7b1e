namespace Emulator.Wire.Ospf;

internal enum OspfPacketType : byte
{
    Hello = 1,
    DatabaseDescription = 2,
    LinkStateRequest = 3,
    LinkStateUpdate = 4,
    LinkStateAck = 5,
}

/// <summary>RFC 2328, A.3.1.</summary>
internal readonly record struct OspfHeader(OspfPacketType Type, Ipv4 RouterId, Ipv4 Area)
{
    public const int Length = 24;
    public const ushort CryptographicAuthentication = 2;

    private const int Version = 2;
    private const int AuthenticationAt = 16;

    public ushort AuthenticationType { get; init; }

    /// <summary>Under cryptographic authentication: the key id, the digest's length and the sequence number (D.3).</summary>
    public ulong Authentication { get; init; }

    public byte KeyId => (byte)(Authentication >> 40);

    public static OspfHeader Read(ReadOnlySpan<byte> packet, out ReadOnlySpan<byte> body)
    {
        var reader = new WireReader(packet);
        WireFormatException.Unless(reader.U8() == Version, WireFault.BadVersion, "OSPF");
        var type = reader.U8();
        var length = reader.U16();
        var routerId = reader.Address();
        var area = reader.Address();
        reader.U16(); // The checksum.
        var header = new OspfHeader((OspfPacketType)type, routerId, area)
        {
            AuthenticationType = reader.U16(),
            Authentication = reader.U64(),
        };
        body = reader.Take(length - Length);
        WireFormatException.Unless(
            header.AuthenticationType == CryptographicAuthentication || Checksum(packet[..length]) == 0,
            WireFault.BadChecksum,
            "OSPF"
        );
        return header;
    }

    /// <summary>Writes the header of a packet whose body is already in place.</summary>
    public void Write(Span<byte> packet)
    {
        var writer = new WireWriter(packet);
        writer.U8(Version);
        writer.U8((byte)Type);
        writer.U16(packet.Length);
        writer.Address(RouterId);
        writer.Address(Area);
        writer.U16(0);
        writer.U16(AuthenticationType);
        writer.U64(Authentication);
        writer.Patch(12, AuthenticationType == CryptographicAuthentication ? 0 : Checksum(packet));
    }

    /// <summary>It covers all but the authentication field.</summary>
    private static ushort Checksum(ReadOnlySpan<byte> packet) =>
        InternetChecksum.Of(packet[Length..], (ushort)~InternetChecksum.Of(packet[..AuthenticationAt]));
}
