using System.Buffers.Binary;

namespace Emulator.Wire;

internal static class IpProtocol
{
    public const byte Icmp = 1;
    public const byte IpInIp = 4;
    public const byte Tcp = 6;
    public const byte Udp = 17;
    public const byte Rsvp = 46;
    public const byte Ospf = 89;
}

/// <summary>
/// RFC 791, with the Router Alert option of RFC 2113. It is on spans because every forwarded packet passes here.
/// </summary>
internal readonly record struct Ipv4Header(Ipv4 Source, Ipv4 Destination, byte Protocol, byte Ttl)
{
    public const int ShortestLength = 20;

    private const byte RouterAlertOption = 148;
    private const int DontFragment = 0x4000;

    public byte Tos { get; init; }

    public bool RouterAlert { get; init; }

    public bool IsFragment { get; private init; }

    /// <summary>As it was read, or as it will be written.</summary>
    public int Length
    {
        get => field != 0 ? field : ShortestLength + (RouterAlert ? 4 : 0);
        private init;
    }

    /// <param name="payload">Without the Ethernet padding that may follow it.</param>
    public static Ipv4Header Read(ReadOnlySpan<byte> packet, out ReadOnlySpan<byte> payload)
    {
        WireFormatException.Unless(packet.Length >= ShortestLength, WireFault.Truncated, "IPv4 header");
        WireFormatException.Unless(packet[0] >> 4 == 4, WireFault.BadVersion, "IPv4");
        int length = (packet[0] & 15) * 4,
            total = BinaryPrimitives.ReadUInt16BigEndian(packet[2..]);
        WireFormatException.Unless(
            length >= ShortestLength && total >= length && total <= packet.Length,
            WireFault.BadLength,
            "IPv4"
        );
        WireFormatException.Unless(InternetChecksum.Of(packet[..length]) == 0, WireFault.BadChecksum, "IPv4");
        payload = packet[length..total];
        var addresses = new WireReader(packet[12..]);
        return new Ipv4Header(addresses.Address(), addresses.Address(), packet[9], packet[8])
        {
            Tos = packet[1],
            IsFragment = (BinaryPrimitives.ReadUInt16BigEndian(packet[6..]) & 0x3FFF) != 0,
            RouterAlert = HasRouterAlert(packet[ShortestLength..length]),
            Length = length,
        };
    }

    /// <summary>Changes the TTL of a packet that <see cref="Read"/> has accepted.</summary>
    public static void SetTtl(Span<byte> packet, byte ttl)
    {
        packet[8] = ttl;
        Seal(packet[..((packet[0] & 15) * 4)]);
    }

    /// <summary>Our packets fit the MTU, so they are atomic datagrams and need no identification (RFC 6864, 4.1).</summary>
    public void Write(Span<byte> packet, int payloadLength)
    {
        var length = ShortestLength + (RouterAlert ? 4 : 0);
        var writer = new WireWriter(packet);
        writer.U8(0x40 | (length / 4));
        writer.U8(Tos);
        writer.U16(length + payloadLength);
        writer.U32(DontFragment);
        writer.U8(Ttl);
        writer.U8(Protocol);
        writer.U16(0);
        writer.Address(Source);
        writer.Address(Destination);
        if (RouterAlert)
        {
            writer.Bytes([RouterAlertOption, 4, 0, 0]);
        }

        Seal(writer.Written);
    }

    private static void Seal(Span<byte> header)
    {
        header[10] = header[11] = 0;
        BinaryPrimitives.WriteUInt16BigEndian(header[10..], InternetChecksum.Of(header));
    }

    private static bool HasRouterAlert(ReadOnlySpan<byte> options)
    {
        while (options is [not (0 or RouterAlertOption) and var type, var length, ..])
        {
            options = options[(type == 1 ? 1 : Math.Clamp(length, 2, options.Length))..];
        }

        return options is [RouterAlertOption, ..];
    }
}
