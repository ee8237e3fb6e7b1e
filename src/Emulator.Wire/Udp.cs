namespace Emulator.Wire;

/// <summary>RFC 768.</summary>
internal readonly record struct Udp(ushort SourcePort, ushort DestinationPort)
{
    public const int HeaderLength = 8;

    public static Udp Read(ReadOnlySpan<byte> datagram, out ReadOnlySpan<byte> payload)
    {
        var reader = new WireReader(datagram);
        var header = new Udp(reader.U16(), reader.U16());
        var length = reader.U16();
        reader.U16(); // The checksum.
        payload = reader.Take(length - HeaderLength);
        return header;
    }

    /// <summary>
    /// Checks a datagram that <see cref="Read"/> has accepted. Over a veth pair a kernel sums only the pseudo-header, and leaves
    /// the rest to an offload that never happens; so that sum passes too.
    /// </summary>
    public static void Verify(ReadOnlySpan<byte> datagram, Ipv4 source, Ipv4 destination)
    {
        var pseudoHeader = (ulong)source.Value + destination.Value + IpProtocol.Udp + (ulong)datagram.Length;
        var given = (datagram[6] << 8) | datagram[7];
        WireFormatException.Unless(
            given == 0
                || InternetChecksum.Of(datagram, pseudoHeader) == 0
                || given == (ushort)~InternetChecksum.Of([], pseudoHeader),
            WireFault.BadChecksum,
            "UDP"
        );
    }

    /// <summary>Writes the header of a datagram whose payload is already in place.</summary>
    public static void Write(Span<byte> datagram, Ipv4 source, Ipv4 destination, ushort sourcePort, ushort destinationPort)
    {
        var writer = new WireWriter(datagram);
        writer.U16(sourcePort);
        writer.U16(destinationPort);
        writer.U16(datagram.Length);
        writer.U16(0);
        var checksum = InternetChecksum.Of(
            datagram,
            (ulong)source.Value + destination.Value + IpProtocol.Udp + (ulong)datagram.Length
        );
        writer.Patch(6, checksum == 0 ? ushort.MaxValue : checksum);
    }
}
