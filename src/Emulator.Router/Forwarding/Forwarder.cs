using Emulator.Router.Ospf;
using Emulator.Router.Runtime;
using Emulator.Wire;
using Emulator.Wire.Mpls;

namespace Emulator.Router.Forwarding;

/// <summary>Takes the IPv4 packets that end at this router.</summary>
internal interface ILocalStack
{
    void Receive(Arrival arrival, Ipv4Header header, ReadOnlySpan<byte> payload);
}

/// <summary>
/// The data plane: push, swap, pop and IPv4 forwarding, with the TTL in the uniform model (RFC 3443). Frames are rewritten in
/// place; every span named <c>frame</c> has an Ethernet header's room before its content.
/// </summary>
internal sealed class Forwarder(RouterContext router, LabelTable labels, RoutingTable routes, ILocalStack local)
{
    private const int Content = Ethernet.HeaderLength;

    private readonly byte[] pushed = router.Memos.DataFrame;
    private readonly long seed = router.RouterId.Value;

    /// <summary>Which destinations ride which tunnel. It overrides the routing table.</summary>
    public PrefixTable<TunnelEntrance> Classifier { get; set; } = new([]);

    public ISlowPath? SlowPath { get; set; }

    /// <summary>Whether the router before this one pops the last label, so that what ends here comes without any.</summary>
    public bool ArrivesUnlabelled { get; set; }

    public void ReceiveLabelled(Port port, Span<byte> frame)
    {
        var stack = frame[Content..];
        var top = LabelEntry.Read(stack);
        if (top.Ttl > 1 && labels.FindSwap(top.Label, out var swapped) is { } next)
        {
            (top with { Label = swapped, Ttl = (byte)(top.Ttl - 1) }).Write(stack);
            Transmit(next, frame, EtherType.Mpls);
            return;
        }

        LabelHop? hop = null;
        while (top.Label == LabelEntry.Ipv4ExplicitNull || labels.TryFind(top.Label, out hop))
        {
            if (hop is not null)
            {
                break;
            }

            frame = frame[LabelEntry.Length..];
            if (top.Bottom)
            {
                ReceiveIp(port, frame, stack[..^(frame.Length - Content)]);
                return;
            }

            top = LabelEntry.Read(frame[Content..]) with { Ttl = top.Ttl };
        }

        if (top.Ttl <= 1)
        {
            var length = LabelStack.Length(stack);
            SlowPath?.Expired(new Arrival(port, stack[..length], stack[length..]));
        }
        else if (hop is null)
        {
            router.Counters.Drop(DropReason.UnknownLabel);
        }
        else
        {
            hop = hop.Others is [] ? hop : Choose(hop, stack[LabelStack.Length(stack)..]);
            Send(frame, top with { Label = hop.Label, Ttl = (byte)(top.Ttl - 1) }, hop);
        }
    }

    /// <param name="popped">The labels that the packet came under. The TTL of the first replaces its own.</param>
    public void ReceiveIp(Port port, Span<byte> frame, ReadOnlySpan<byte> popped = default)
    {
        var header = Ipv4Header.Read(frame[Content..], out var payload);
        var ttl = popped.IsEmpty ? header.Ttl : LabelEntry.Read(popped).Ttl;
        var arrival = new Arrival(port, popped, frame[Content..]);
        if (
            header is { Protocol: IpProtocol.IpInIp, IsFragment: false }
            && routes.CarriesTunnels
            && header.Destination == router.RouterId
            && Ipv4Header.Read(payload, out var content) is var inner
            && IsLoopback(inner)
        )
        {
            local.Receive(new Arrival(port, popped, payload), inner, content);
        }
        else if (EndsHere(header, labelled: !popped.IsEmpty || (ArrivesUnlabelled && !port.Config.Passive)))
        {
            local.Receive(arrival, header, payload);
        }
        else if (ttl <= 1)
        {
            SlowPath?.Expired(arrival);
        }
        else
        {
            frame = frame[..(Content + header.Length + payload.Length)];
            Ipv4Header.SetTtl(frame[Content..], (byte)(ttl - 1));
            if (!Route(frame, header.Destination, (byte)(ttl - 1)))
            {
                SlowPath?.Unreachable(arrival);
            }
        }
    }

    public bool Reaches(Ipv4 destination) => Classifier.Find(destination) is not null || routes.NextHop(destination) is not null;

    /// <summary>Sends an IPv4 packet of this router's own.</summary>
    public void Originate(Span<byte> frame, Ipv4 destination) => Route(frame, destination, byte.MaxValue);

    /// <summary>Of an entry's equal next hops, the one for a packet's flow.</summary>
    public LabelHop Choose(LabelHop entry, ReadOnlySpan<byte> packet) =>
        entry.Others is [] ? entry : entry.Pick(FlowHash.Of(packet, seed));

    /// <summary>False if the tunnel is down.</summary>
    public bool Push(TunnelEntrance entrance, ReadOnlySpan<byte> packet, byte ttl)
    {
        if (entrance.RoutedTo is { } tail)
        {
            return RouteToTail(tail, packet, ttl);
        }

        if ((entrance.Spread is { } table ? table.Pick(FlowHash.Of(packet, seed)) : entrance.Hop) is not { } hop)
        {
            router.Counters.Drop(DropReason.TunnelDown);
            return false;
        }

        hop = Choose(hop, packet);
        var frame = pushed.AsSpan(0, Content + LabelEntry.Length + packet.Length);
        packet.CopyTo(frame[(Content + LabelEntry.Length)..]);
        Send(frame, new LabelEntry(hop.Label, TrafficClass: 0, Bottom: true, ttl), hop);
        return true;
    }

    public static bool IsLoopback(Ipv4Header header) => header.Destination.Value >> 24 == 127;

    private bool Route(Span<byte> frame, Ipv4 destination, byte ttl) =>
        Classifier.Find(destination) is { } entrance ? Push(entrance, frame[Content..], ttl) : Route(frame, destination);

    /// <summary>
    /// A packet goes by its own address. A probe has none that can be routed, so it gets an envelope (RFC 2003).
    /// </summary>
    private bool RouteToTail(Ipv4 tail, ReadOnlySpan<byte> packet, byte ttl)
    {
        var header = Ipv4Header.Read(packet, out _);
        var envelope = IsLoopback(header) ? Ipv4Header.ShortestLength : 0;
        var frame = pushed.AsSpan(0, Content + envelope + packet.Length);
        packet.CopyTo(frame[(Content + envelope)..]);
        if (envelope > 0)
        {
            new Ipv4Header(router.RouterId, tail, IpProtocol.IpInIp, ttl).Write(frame[Content..], packet.Length);
        }

        return Route(frame, envelope > 0 ? tail : header.Destination);
    }

    private bool Route(Span<byte> frame, Ipv4 destination)
    {
        if (routes.NextHop(destination, routes.EqualCost ? FlowHash.Of(frame[Content..], seed) : 0) is not { } nextHop)
        {
            router.Counters.Drop(DropReason.NoRoute);
            return false;
        }

        Transmit(nextHop, frame, EtherType.Ipv4);
        return true;
    }

    /// <summary>
    /// Writes the top label or, where the next hop asked for penultimate-hop popping, hands its TTL down instead.
    /// </summary>
    private void Send(Span<byte> frame, LabelEntry top, LabelHop hop)
    {
        var nextHop = hop.NextHop;
        for (var i = hop.Above.Length - 1; i >= 0; i--)
        {
            if (top.Label != LabelEntry.ImplicitNull)
            {
                top.Write(frame[Content..]);
                frame[Content..].CopyTo(pushed.AsSpan(Content + LabelEntry.Length));
                frame = pushed.AsSpan(0, frame.Length + LabelEntry.Length);
                top = top with { Bottom = false };
            }

            top = top with { Label = hop.Above[i] };
        }

        if (top.Label != LabelEntry.ImplicitNull)
        {
            top.Write(frame[Content..]);
            Transmit(nextHop, frame, EtherType.Mpls);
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

        Transmit(nextHop, frame, top.Bottom ? EtherType.Ipv4 : EtherType.Mpls);
    }

    private void Transmit(NextHop nextHop, Span<byte> frame, EtherType type)
    {
        if (frame.Length - Content <= nextHop.Port.Room(type))
        {
            nextHop.Send(frame, type);
        }
        else
        {
            SlowPath?.TooBig(nextHop, frame, type);
        }
    }

    /// <summary>A labelled packet to 127/8 stays wherever its LSP ends, which shows a wrong tail (RFC 8029, 2.1).</summary>
    private bool EndsHere(Ipv4Header header, bool labelled) =>
        header.Destination.Value >> 24 is var first && (first >= 224 || (first == 127 && (labelled || header.RouterAlert)))
        || (header.RouterAlert && header.Protocol == IpProtocol.Rsvp)
        || router.Owns(header.Destination);
}
