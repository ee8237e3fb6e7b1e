using Emulator.Wire;
using Emulator.Wire.Bfd;
using Emulator.Wire.Mpls;
using Emulator.Wire.Rsvp;

namespace Emulator.Daemon.Interfaces;

/// <summary>Tells kinds of frames apart by a few bytes, as a line card does. It takes damaged frames too.</summary>
internal static class Frames
{
    private const int ProtocolAt = 9;
    private const int DestinationAt = 16;

    public static bool IsNotify(ReadOnlySpan<byte> frame) =>
        Packet(frame) is { IsEmpty: false } packet
        && packet[ProtocolAt] == IpProtocol.Rsvp
        && Payload(packet) is [_, (byte)RsvpMessageType.Notify, ..];

    /// <summary>False for the routers' protocols, also inside an LSP, and for probes and LSP tests, which go to 127/8.</summary>
    public static bool IsUserTraffic(ReadOnlySpan<byte> frame)
    {
        var packet = Packet(frame);
        if (packet.IsEmpty)
        {
            return frame.Length >= Ethernet.HeaderLength && Ethernet.Type(frame) == EtherType.Mpls;
        }

        return packet[DestinationAt] != 127
            && packet[ProtocolAt] switch
            {
                IpProtocol.Ospf or IpProtocol.Rsvp => false,
                IpProtocol.IpInIp => Payload(packet) is not { Length: > DestinationAt } inner || inner[DestinationAt] != 127,
                IpProtocol.Udp => Payload(packet) is not [_, _, BfdPacket.SingleHopPort >> 8, BfdPacket.SingleHopPort & 0xFF, ..],
                _ => true,
            };
    }

    /// <summary>The IPv4 packet under any labels; empty if there is none.</summary>
    private static ReadOnlySpan<byte> Packet(ReadOnlySpan<byte> frame)
    {
        if (frame.Length < Ethernet.HeaderLength || Ethernet.Type(frame) is not (EtherType.Ipv4 or EtherType.Mpls))
        {
            return [];
        }

        var rest = frame[Ethernet.HeaderLength..];
        for (var isLabel = Ethernet.Type(frame) == EtherType.Mpls; isLabel && rest.Length >= LabelEntry.Length; )
        {
            isLabel = !LabelEntry.Read(rest).Bottom;
            rest = rest[LabelEntry.Length..];
        }

        return rest.Length >= Ipv4Header.ShortestLength && rest[0] >> 4 == 4 ? rest : [];
    }

    private static ReadOnlySpan<byte> Payload(ReadOnlySpan<byte> packet) =>
        packet[Math.Min(packet.Length, 4 * (packet[0] & 0xF))..];
}
