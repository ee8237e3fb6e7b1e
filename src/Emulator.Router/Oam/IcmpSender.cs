using Emulator.Router.Forwarding;
using Emulator.Router.Runtime;
using Emulator.Wire;
using Emulator.Wire.Mpls;

namespace Emulator.Router.Oam;

/// <summary>Answers pings, and tells a packet's source why it was dropped (RFC 1812, 4.3).</summary>
internal sealed class IcmpSender(RouterContext router, Forwarder forwarder)
{
    private const byte InternetworkControl = 0xC0;
    private const byte Ttl = byte.MaxValue;

    /// <summary>A longer stack is not MPLS as anybody uses it, and is not worth quoting or copying.</summary>
    private const int LongestStack = 16 * LabelEntry.Length;

    // Apart, so that a flood of pings does not silence path MTU discovery.
    private readonly RateLimit errors = new(router, perSecond: 1000, burst: 50);
    private readonly RateLimit replies = new(router, perSecond: 10_000, burst: 200);

    public void Receive(Ipv4Header header, ReadOnlySpan<byte> message)
    {
        if (!Icmp.IsEchoRequest(message) || !router.Owns(header.Destination) || !IsHost(header.Source))
        {
            router.Counters.Drop(DropReason.Unexpected);
        }
        else if (replies.Allows())
        {
            var reply = new Ipv4Header(header.Destination, header.Source, IpProtocol.Icmp, Ttl) { Tos = header.Tos };
            forwarder.Originate(Frame([], reply, Icmp.ReplyTo(message)), header.Source);
        }
    }

    /// <summary>
    /// Without a way back to the source, the error goes on under the packet's own labels, to a tail that has one (RFC 3032,
    /// 2.3.2).
    /// </summary>
    public void Report(IcmpError error, Arrival arrival)
    {
        if (!Deserves(arrival.Labels, arrival.Packet, out var about, out var packet))
        {
            return;
        }

        // Traceroute knows that it has arrived when the answer comes from the address that it asked.
        var source = router.Owns(about.Destination) ? about.Destination : arrival.Port.Address;
        var header = Header(source, about);
        var message = Icmp.Error(error, packet, arrival.Labels);
        if (forwarder.Reaches(about.Source))
        {
            forwarder.Originate(Frame([], header, message), about.Source);
        }
        else if (!arrival.Labels.IsEmpty)
        {
            forwarder.ReceiveLabelled(arrival.Port, Frame(arrival.Labels, header, message));
        }
    }

    /// <param name="labels">Those under which the packet was about to leave.</param>
    public void ReportTooBig(NextHop nextHop, ReadOnlySpan<byte> labels, ReadOnlySpan<byte> tooBig, int mtu)
    {
        if (!Deserves(labels, tooBig, out var about, out var packet))
        {
            return;
        }

        var header = Header(nextHop.Port.Address, about);
        var message = Icmp.Error(IcmpError.FragmentationNeeded, packet, [], mtu);
        if (forwarder.Reaches(about.Source))
        {
            forwarder.Originate(Frame([], header, message), about.Source);
        }
        else if (!labels.IsEmpty)
        {
            nextHop.Send(Frame(labels, header, message), EtherType.Mpls);
        }
    }

    /// <summary>Not in 0/8 or 127/8, nor multicast, reserved or broadcast.</summary>
    private static bool IsHost(Ipv4 address) => address.Value >> 24 is not (0 or 127 or >= 224);

    private static Ipv4Header Header(Ipv4 source, Ipv4Header about) =>
        new(source, about.Source, IpProtocol.Icmp, Ttl) { Tos = InternetworkControl };

    /// <summary>
    /// RFC 1812, 4.3.2.7: no error about an error, about a later fragment, or about other than two single hosts.
    /// </summary>
    /// <param name="packet">Without Ethernet's padding.</param>
    private bool Deserves(
        ReadOnlySpan<byte> labels,
        ReadOnlySpan<byte> padded,
        out Ipv4Header header,
        out ReadOnlySpan<byte> packet
    )
    {
        header = Ipv4Header.Read(padded, out var payload);
        packet = padded[..(header.Length + payload.Length)];
        return IsHost(header.Source)
            && IsHost(header.Destination)
            && !router.Owns(header.Source)
            && Ipv4Fragments.IsFirst(packet)
            && (header.Protocol != IpProtocol.Icmp || Icmp.IsQuery(payload))
            && labels.Length <= LongestStack
            && errors.Allows();
    }

    private byte[] Frame(ReadOnlySpan<byte> labels, Ipv4Header header, byte[] message)
    {
        var writer = new WireWriter(new byte[labels.Length]);
        LabelStack.Write(ref writer, [.. LabelStack.Read(labels).Select(entry => entry with { Ttl = Ttl })]);
        byte[] frame = [.. new byte[Ethernet.HeaderLength], .. writer.Written, .. new byte[header.Length], .. message];
        header.Write(frame.AsSpan(Ethernet.HeaderLength + labels.Length), message.Length);
        router.Counters.Sent(ControlProtocol.Icmp, frame.Length);
        return frame;
    }
}
