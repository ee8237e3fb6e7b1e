using Emulator.Labs;
using Emulator.Wire;
using Emulator.Wire.Bfd;
using Emulator.Wire.Mpls;
using Emulator.Wire.Rsvp;

namespace Emulator.Experiments.Tracing;

/// <summary>What kind of control message a router's frame holds, from its headers alone.</summary>
/// <param name="Protocol">OSPF, RSVP, BFD or ARP.</param>
/// <param name="Kind">The message, or again the protocol where we tell no more.</param>
/// <param name="PayloadAt">Where the IP payload begins.</param>
internal readonly record struct ControlFrame(MessageKind Protocol, MessageKind Kind, int PayloadAt)
{
    /// <summary>How many routers have passed it on. Only RSVP between the ends of a bypass tunnel travels further than one link.</summary>
    public int Hops { get; init; }

    /// <summary>Null for data.</summary>
    public static ControlFrame? Of(ReadOnlySpan<byte> frame)
    {
        var type = Ethernet.Type(frame);
        var at = Ethernet.HeaderLength;
        if (type == EtherType.Arp)
        {
            return new ControlFrame(MessageKind.Arp, MessageKind.Arp, at);
        }

        for (var labelled = type == EtherType.Mpls; labelled; at += LabelEntry.Length)
        {
            labelled = !LabelEntry.Read(frame[at..]).Bottom;
        }

        var header = Ipv4Header.Read(frame[at..], out var payload);
        var ttl = type == EtherType.Mpls ? LabelEntry.Read(frame[Ethernet.HeaderLength..]).Ttl : header.Ttl;
        at += header.Length;
        return header.Protocol switch
        {
            IpProtocol.Ospf => new ControlFrame(MessageKind.Ospf, MessageKind.Hello + payload[1] - 1, at),
            IpProtocol.Rsvp => new ControlFrame(MessageKind.Rsvp, KindOf((RsvpMessageType)payload[1]), at)
            {
                // Only a Hello starts with a TTL of 1. RSVP's own Send_TTL will not do, since a fault may have corrupted it.
                Hops = ttl == 1 && payload[1] == (byte)RsvpMessageType.Hello ? 0 : byte.MaxValue - ttl,
            },
            IpProtocol.Udp when Udp.Read(payload, out _).DestinationPort == BfdPacket.SingleHopPort => new ControlFrame(
                MessageKind.Bfd,
                MessageKind.Bfd,
                at
            ),
            _ => null,
        };
    }

    public bool Is(MessageKind wanted) =>
        wanted == MessageKind.All
        || wanted == Protocol
        || wanted == Kind
        || (wanted == MessageKind.Control && Protocol != MessageKind.Bfd);

    private static MessageKind KindOf(RsvpMessageType type) =>
        type switch
        {
            >= RsvpMessageType.Path and <= RsvpMessageType.ResvTear => MessageKind.Path + (type - RsvpMessageType.Path),
            RsvpMessageType.Notify => MessageKind.Notify,
            RsvpMessageType.Ack => MessageKind.Ack,
            RsvpMessageType.Srefresh => MessageKind.Srefresh,
            _ => MessageKind.Rsvp,
        };
}
