namespace Emulator.Wire;

/// <summary>An ICMP error's type and code, as they follow each other on the wire.</summary>
internal enum IcmpError : ushort
{
    NetUnreachable = 3 << 8,
    ProtocolUnreachable = (3 << 8) | 2,
    PortUnreachable = (3 << 8) | 3,
    FragmentationNeeded = (3 << 8) | 4,
    TimeExceeded = 11 << 8,
}

/// <summary>The ICMP messages that a router sends (RFC 792). PacketDotNet has no multi-part messages (RFC 4884).</summary>
internal static class Icmp
{
    private const int HeaderLength = 8;
    private const byte EchoReply = 0;
    private const byte EchoRequest = 8;

    /// <summary>Tools older than RFC 4884 look for the extensions after exactly this much of the packet (5.5).</summary>
    private const int QuoteBeforeExtensions = 128;

    /// <summary>RFC 1812, 4.3.2.3: as much as keeps the error within 576 bytes.</summary>
    private const int LongestQuote = 576 - Ipv4Header.ShortestLength - HeaderLength;

    public static bool IsEchoRequest(ReadOnlySpan<byte> message) =>
        message is [EchoRequest, 0, ..] && message.Length >= HeaderLength && InternetChecksum.Of(message) == 0;

    /// <summary>Echo, router discovery, timestamp, information and mask messages. Any other type may be an error.</summary>
    public static bool IsQuery(ReadOnlySpan<byte> message) => message is [EchoReply or (>= 8 and <= 10) or (>= 13 and <= 18), ..];

    public static byte[] ReplyTo(ReadOnlySpan<byte> echoRequest)
    {
        var writer = new WireWriter(new byte[echoRequest.Length]);
        writer.U32(EchoReply);
        writer.Bytes(echoRequest[4..]);
        return Sealed(writer);
    }

    /// <param name="labels">The stack under which the packet arrived, for the extension of RFC 4950; empty for none.</param>
    /// <param name="mtu">Of the next hop, when fragmentation is needed (RFC 1191, 4).</param>
    public static byte[] Error(IcmpError error, ReadOnlySpan<byte> packet, ReadOnlySpan<byte> labels, int mtu = 0)
    {
        const int extensionVersion = 0x2000,
            incomingLabelStack = 0x0101;
        var quote = packet[..Math.Min(packet.Length, labels.IsEmpty ? LongestQuote : QuoteBeforeExtensions)];
        var writer = new WireWriter(new byte[HeaderLength + LongestQuote + labels.Length]);
        writer.U16((int)error);
        writer.U16(0);
        writer.U16(labels.IsEmpty ? 0 : QuoteBeforeExtensions / 4);
        writer.U16(mtu);
        writer.Bytes(quote);
        if (!labels.IsEmpty)
        {
            writer.Bytes(new byte[QuoteBeforeExtensions - quote.Length]);
            var start = writer.Length;
            writer.U32(extensionVersion << 16);
            writer.U16(4 + labels.Length);
            writer.U16(incomingLabelStack);
            writer.Bytes(labels);
            writer.Patch(start + 2, InternetChecksum.Of(writer.Written[start..]));
        }

        return Sealed(writer);
    }

    private static byte[] Sealed(WireWriter writer)
    {
        writer.Patch(2, InternetChecksum.Of(writer.Written));
        return writer.Written.ToArray();
    }
}
