using Emulator.Wire;

namespace Emulator.Experiments.Probing;

/// <summary>
/// A probe: UDP to 127.0.0.1, so that it stays at whichever router its LSP ends, the wrong one too (RFC 8029, 2.1).
/// </summary>
internal static class ProbePacket
{
    public const ushort Port = 50_505;
    public const int Length = Ipv4Header.ShortestLength + Udp.HeaderLength + PayloadLength;

    private const int PayloadLength = 12;

    private static readonly Ipv4 Loopback = Ipv4.Parse("127.0.0.1");

    public static void Write(Span<byte> packet, Ipv4 source, int tunnel, long number, int flow = 0)
    {
        var payload = new WireWriter(packet[^PayloadLength..]);
        payload.U32((uint)tunnel);
        payload.U64((ulong)number);
        Udp.Write(packet[Ipv4Header.ShortestLength..], source, Loopback, (ushort)(Port + flow), Port);
        new Ipv4Header(source, Loopback, IpProtocol.Udp, Ttl: 255).Write(packet, Udp.HeaderLength + PayloadLength);
    }

    public static (uint Tunnel, long Number)? Read(int udpPort, ReadOnlySpan<byte> payload)
    {
        var reader = new WireReader(payload);
        return udpPort == Port && payload.Length == PayloadLength ? (reader.U32(), (long)reader.U64()) : null;
    }
}
