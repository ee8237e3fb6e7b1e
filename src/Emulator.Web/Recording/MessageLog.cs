using Emulator.Wire;
using Emulator.Wire.Bfd;
using Emulator.Wire.Ospf;
using Emulator.Wire.Rsvp;

namespace Emulator.Web.Recording;

/// <summary>What the page's filters tell apart.</summary>
internal enum MessageClass
{
    Rsvp,
    Bfd,
    Ospf,
    Ack,
}

internal sealed record Message(TimeSpan At, int Arc, MessageClass Class, string Kind, byte[] Frame);

/// <summary>
/// Keeps the control frames that carry news, and leaves out those that only say "still here". Each event has its own
/// allowance for each class, so that a storm of flooding neither fills the page nor crowds out the signalling.
/// </summary>
internal sealed class MessageLog(int arcs)
{
    private static readonly int[] Allowances = [2500, 300, 600, 400];

    private readonly BfdState?[] lastBfd = new BfdState?[arcs];
    private readonly int[] lastHelloLength = new int[arcs];
    private readonly Dictionary<(int Event, MessageClass Class), int> spent = [];

    public List<Message> Kept { get; } = [];

    public int LeftOut { get; private set; }

    /// <summary>Null for a frame that is data, or says nothing new.</summary>
    /// <param name="isCut">Whether the arc has failed. The BFD packets that vanish there are how a silent failure is found.</param>
    public (MessageClass Class, string Kind)? News(int arc, ReadOnlySpan<byte> frame, bool isCut)
    {
        if (Ethernet.Type(frame) != EtherType.Ipv4)
        {
            return null;
        }

        switch (Ipv4Header.Read(frame[Ethernet.HeaderLength..], out var payload).Protocol)
        {
            case IpProtocol.Rsvp:
                return (RsvpMessageType)payload[1] switch
                {
                    RsvpMessageType.Srefresh or RsvpMessageType.Hello => null,
                    RsvpMessageType.Ack => (MessageClass.Ack, "Ack"),
                    var type => (MessageClass.Rsvp, type.ToString()),
                };
            case IpProtocol.Ospf:
                return (OspfPacketType)payload[1] switch
                {
                    // A Hello grows or shrinks when its sender has found or lost the neighbour.
                    OspfPacketType.Hello => Changed(ref lastHelloLength[arc], frame.Length) ? (MessageClass.Ospf, "Hello") : null,
                    OspfPacketType.DatabaseDescription => (MessageClass.Ospf, "DB Description"),
                    OspfPacketType.LinkStateRequest => (MessageClass.Ospf, "LS Request"),
                    OspfPacketType.LinkStateUpdate => (MessageClass.Ospf, "LS Update"),
                    _ => (MessageClass.Ack, "LS Ack"),
                };
            case IpProtocol.Udp when Udp.Read(payload, out var datagram).DestinationPort == BfdPacket.SingleHopPort:
                var state = BfdPacket.Read(datagram).State;
                return Changed(ref lastBfd[arc], state) || (isCut && state == BfdState.Up)
                    ? (MessageClass.Bfd, $"BFD {state}")
                    : null;
            default:
                return null;
        }
    }

    /// <param name="events">How many of the lab's events have happened.</param>
    public void Add(int events, TimeSpan at, int arc, (MessageClass Class, string Kind) news, ReadOnlySpan<byte> frame)
    {
        var count = spent[(events, news.Class)] = spent.GetValueOrDefault((events, news.Class)) + 1;

        // From the fourth event on, allowances shrink, so that the total grows only with the logarithm of their number.
        if (count > Allowances[(int)news.Class] * 3 / Math.Max(3, events))
        {
            LeftOut++;
            return;
        }

        Kept.Add(new Message(at, arc, news.Class, news.Kind, frame.ToArray()));
    }

    private static bool Changed<T>(ref T last, T now)
    {
        var changed = !EqualityComparer<T>.Default.Equals(last, now);
        last = now;
        return changed;
    }
}
