using System.Buffers.Binary;
using System.IO.Hashing;
using Emulator.Wire;

namespace Emulator.Router.Forwarding;

/// <summary>Hashes a packet's 5-tuple, so that all packets of a flow take one path and stay in order (RFC 2991).</summary>
internal static class FlowHash
{
    private const int MoreFragmentsAndOffset = 0x3FFF;
    private const byte Sctp = 132;

    /// <summary>
    /// Only the first fragment of a packet has ports, so all fragments go without. A packet inside IP in IP is hashed in place of
    /// its envelope. What is too short to be IPv4 hashes to zero.
    /// </summary>
    /// <param name="seed">Differs from router to router, or a flow's choice at one hop would fix its choice at the next.</param>
    public static uint Of(ReadOnlySpan<byte> packet, long seed)
    {
        if (packet.Length < Ipv4Header.ShortestLength)
        {
            return 0;
        }

        var length = (packet[0] & 15) * 4;
        var protocol = packet[9];
        var isWhole =
            (BinaryPrimitives.ReadUInt16BigEndian(packet[6..]) & MoreFragmentsAndOffset) == 0
            && length >= Ipv4Header.ShortestLength
            && packet.Length >= length + 4;
        if (isWhole && protocol == IpProtocol.IpInIp)
        {
            return Of(packet[length..], seed);
        }

        var ports =
            isWhole && protocol is IpProtocol.Tcp or IpProtocol.Udp or Sctp
                ? BinaryPrimitives.ReadUInt32LittleEndian(packet[length..])
                : 0;
        Span<byte> tuple = stackalloc byte[16];
        BinaryPrimitives.WriteUInt64LittleEndian(tuple, BinaryPrimitives.ReadUInt64LittleEndian(packet[12..]));
        BinaryPrimitives.WriteUInt64LittleEndian(tuple[8..], ((ulong)protocol << 32) | ports);
        return (uint)XxHash3.HashToUInt64(tuple, seed);
    }
}
