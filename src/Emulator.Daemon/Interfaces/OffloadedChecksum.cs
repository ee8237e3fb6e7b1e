using System.Buffers.Binary;
using Emulator.Wire;

namespace Emulator.Daemon.Interfaces;

/// <summary>
/// Over a veth pair a kernel sums only the pseudo-header of TCP and UDP, and leaves the rest to a network card. Once such a
/// packet has passed through user space nobody knows that any more, and its receiver would drop it.
/// </summary>
internal static class OffloadedChecksum
{
    private const byte Tcp = 6;

    /// <summary>Finishes the checksum if it is unfinished. A correct one that merely looks so comes out the same.</summary>
    public static void Complete(Span<byte> frame)
    {
        if (frame.Length < Ethernet.HeaderLength + Ipv4Header.ShortestLength || Ethernet.Type(frame) != EtherType.Ipv4)
        {
            return;
        }

        var packet = frame[Ethernet.HeaderLength..];
        var start = 4 * (packet[0] & 0xF);
        var end = Word(packet, 2);
        var protocol = packet[9];
        var at = protocol == Tcp ? 16 : 6;
        var isFragment = (Word(packet, 6) & 0x3FFF) != 0;
        if (protocol is not (Tcp or IpProtocol.Udp) || isFragment || end > packet.Length || start + at + 2 > end)
        {
            return;
        }

        var segment = packet[start..end];
        if (Word(segment, at) == (ushort)~InternetChecksum.Of(packet[12..20], protocol + (ulong)segment.Length))
        {
            var sum = InternetChecksum.Of(segment);
            BinaryPrimitives.WriteUInt16BigEndian(segment[at..], sum == 0 && protocol != Tcp ? ushort.MaxValue : sum);
        }
    }

    private static ushort Word(ReadOnlySpan<byte> bytes, int offset) => BinaryPrimitives.ReadUInt16BigEndian(bytes[offset..]);
}
