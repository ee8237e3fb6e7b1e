using Emulator.Wire;

namespace Emulator.Router.Runtime;

/// <summary>
/// Puts IPv4 and Ethernet headers before a control message that a protocol has written into <see cref="Payload"/>.
/// </summary>
internal sealed class ControlOutput(RouterContext router)
{
    /// <summary>An IPv4 header with the Router Alert option.</summary>
    public const int IpHeaderRoom = 24;

    /// <summary>Class selector 6: network control (RFC 4594).</summary>
    private const byte NetworkControl = 0xC0;
    private const int Headroom = Ethernet.HeaderLength + IpHeaderRoom;

    private readonly byte[] buffer = router.Memos.ControlFrame;

    public Span<byte> Payload => buffer.AsSpan(Headroom, ushort.MaxValue);

    public void Send(ControlProtocol protocol, NextHop nextHop, Ipv4Header header, int length) =>
        nextHop.Send(Frame(protocol, header, length), EtherType.Ipv4);

    public void Multicast(ControlProtocol protocol, Port port, Ipv4Header header, int length) =>
        port.Transmit(Frame(protocol, header, length), Mac.ForMulticast(header.Destination), EtherType.Ipv4);

    /// <summary>The packet, behind room for an Ethernet header.</summary>
    public Span<byte> Frame(ControlProtocol protocol, Ipv4Header header, int length)
    {
        var frame = buffer.AsSpan((IpHeaderRoom - header.Length)..(Headroom + length));
        (header with { Tos = NetworkControl }).Write(frame[Ethernet.HeaderLength..], length);
        router.Counters.Sent(protocol, frame.Length);
        return frame;
    }
}
