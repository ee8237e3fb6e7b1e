using Emulator.Router.Ospf;
using Emulator.Router.Runtime;
using Emulator.Wire;
using Emulator.Wire.Mpls;

namespace Emulator.Router.Forwarding;

/// <summary>Takes the IPv4 packets that end at this router.</summary>
internal interface ILocalStack
{
    void Receive(Port port, Ipv4Header header, ReadOnlySpan<byte> payload);
}

/// <summary>
/// The data plane: push, swap, pop and IPv4 forwarding, with the TTL in the uniform model (RFC 3443). Frames are rewritten in
/// place; every span named <c>frame</c> has an Ethernet header's room before its content.
/// </summary>
internal sealed class Forwarder(RouterContext router, LabelTable labels, RoutingTable routes, ILocalStack local)
{
    private const int Content = Ethernet.HeaderLength;

    private readonly byte[] pushed = new byte[Content + LabelEntry.Length + ushort.MaxValue];

    /// <summary>Which destinations ride which tunnel. It overrides the routing table.</summary>
    public PrefixTable<TunnelEntrance> Classifier { get; set; } = new([]);

    public void ReceiveLabelled(Port port, Span<byte> frame)
    {
        var top = LabelEntry.Read(frame[Content..]);
        LabelHop? hop = null;
        while (top.Label == LabelEntry.Ipv4ExplicitNull || labels.TryFind(top.Label, out hop))
        {
            if (hop is not null)
            {
                Swap(frame, top, hop);
                return;
            }

            frame = frame[LabelEntry.Length..];
            if (top.Bottom)
            {
                ReceiveIp(port, frame, top.Ttl);
                return;
            }

            top = LabelEntry.Read(frame[Content..]) with { Ttl = top.Ttl };
        }

        router.Counters.Drop(DropReason.UnknownLabel);
    }

    /// <param name="labelTtl">The TTL of the label that was just popped, which replaces the packet's own.</param>
    public void ReceiveIp(Port port, Span<byte> frame, byte? labelTtl = null)
    {
        var header = Ipv4Header.Read(frame[Content..], out var payload);
        var ttl = labelTtl ?? header.Ttl;
        if (EndsHere(header, labelled: labelTtl is not null))
        {
            local.Receive(port, header, payload);
        }
        else if (ttl <= 1)
        {
            router.Counters.Drop(DropReason.TtlExpired);
        }
        else
        {
            frame = frame[..(Content + header.Length + payload.Length)];
            Ipv4Header.SetTtl(frame[Content..], (byte)(ttl - 1));
            Route(frame, header.Destination, (byte)(ttl - 1));
        }
    }

    public void Push(TunnelEntrance entrance, ReadOnlySpan<byte> packet, byte ttl)
    {
        if (entrance.Hop is not { } hop)
        {
            router.Counters.Drop(DropReason.TunnelDown);
            return;
        }

        var frame = pushed.AsSpan(0, Content + LabelEntry.Length + packet.Length);
        packet.CopyTo(frame[(Content + LabelEntry.Length)..]);
        Send(frame, new LabelEntry(hop.Label, TrafficClass: 0, Bottom: true, ttl), hop.NextHop);
    }

    private void Route(Span<byte> frame, Ipv4 destination, byte ttl)
    {
        if (Classifier.Find(destination) is { } entrance)
        {
            Push(entrance, frame[Content..], ttl);
        }
        else if (routes.NextHop(destination) is { } nextHop)
        {
            nextHop.Send(frame, EtherType.Ipv4);
        }
        else
        {
            router.Counters.Drop(DropReason.NoRoute);
        }
    }

    private void Swap(Span<byte> frame, LabelEntry top, LabelHop hop)
    {
        if (top.Ttl <= 1)
        {
            router.Counters.Drop(DropReason.TtlExpired);
            return;
        }

        Send(frame, top with { Label = hop.Label, Ttl = (byte)(top.Ttl - 1) }, hop.NextHop);
    }

    /// <summary>
    /// Writes the top label or, where the next hop asked for penultimate-hop popping, hands its TTL down instead.
    /// </summary>
    private static void Send(Span<byte> frame, LabelEntry top, NextHop nextHop)
    {
        if (top.Label != LabelEntry.ImplicitNull)
        {
            top.Write(frame[Content..]);
            nextHop.Send(frame, EtherType.Mpls);
            return;
        }

        frame = frame[LabelEntry.Length..];
        if (top.Bottom)
        {
            Ipv4Header.Read(frame[Content..], out _);
            Ipv4Header.SetTtl(frame[Content..], top.Ttl);
        }
        else
        {
            (LabelEntry.Read(frame[Content..]) with { Ttl = top.Ttl }).Write(frame[Content..]);
        }

        nextHop.Send(frame, top.Bottom ? EtherType.Ipv4 : EtherType.Mpls);
    }

    /// <summary>A labelled packet to 127/8 stays wherever its LSP ends, which shows a wrong tail (RFC 8029, 2.1).</summary>
    private bool EndsHere(Ipv4Header header, bool labelled) =>
        header.Destination.Value >> 24 is var first && (first >= 224 || (first == 127 && labelled))
        || (header.RouterAlert && header.Protocol == IpProtocol.Rsvp)
        || router.Owns(header.Destination);
}
