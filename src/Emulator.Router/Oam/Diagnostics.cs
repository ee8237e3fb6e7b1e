using Emulator.Router.Forwarding;
using Emulator.Router.Rsvp;
using Emulator.Router.Runtime;
using Emulator.Wire;
using Emulator.Wire.Mpls;

namespace Emulator.Router.Oam;

/// <summary>The slow path: what becomes of a packet that cannot be forwarded, and of one that only asks a question.</summary>
internal sealed class Diagnostics : ISlowPath
{
    private const int Ipv4Version = 4;

    private readonly RouterContext router;

    public Diagnostics(RouterContext router, Forwarder forwarder, LabelTable labels, LspTable lsps)
    {
        this.router = router;
        Icmp = new IcmpSender(router, forwarder);
        Responder = new EchoResponder(router, forwarder, labels, lsps);
        Pinger = new LspPinger(router, forwarder, lsps);
    }

    public IcmpSender Icmp { get; }

    public EchoResponder Responder { get; }

    public LspPinger Pinger { get; }

    /// <summary>Takes a datagram from or to the port of LSP ping, and says whether it was one.</summary>
    public bool TakesEcho(Arrival arrival, Ipv4Header header, Udp udp, ReadOnlySpan<byte> payload)
    {
        if (udp.DestinationPort == EchoMessage.Port)
        {
            Responder.Answer(arrival, header.Source, udp.SourcePort, payload);
            return true;
        }

        if (udp is { SourcePort: EchoMessage.Port, DestinationPort: LspPinger.Port })
        {
            Pinger.Receive(header.Source, EchoMessage.Decode(payload));
            return true;
        }

        return false;
    }

    /// <summary>Says that nothing here listens for a packet, if it was sent to one of our own addresses.</summary>
    public void Refuse(IcmpError error, Arrival arrival, Ipv4Header header)
    {
        if (!header.IsFragment && router.Owns(header.Destination))
        {
            Icmp.Report(error, arrival);
        }
    }

    public void Expired(Arrival arrival)
    {
        if (!IsIpv4(arrival.Packet))
        {
            router.Counters.Drop(DropReason.TtlExpired);
            return;
        }

        var header = Ipv4Header.Read(arrival.Packet, out var payload);
        if (
            header is { Protocol: IpProtocol.Udp, IsFragment: false }
            && header.Destination.Value >> 24 == 127
            && Udp.Read(payload, out var content) is { DestinationPort: EchoMessage.Port } udp
        )
        {
            Responder.Answer(arrival, header.Source, udp.SourcePort, content);
            return;
        }

        router.Counters.Drop(DropReason.TtlExpired);
        Icmp.Report(IcmpError.TimeExceeded, arrival);
    }

    public void Unreachable(Arrival arrival) => Icmp.Report(IcmpError.NetUnreachable, arrival);

    /// <summary>RFC 3032, 3.4: each fragment gets the packet's labels.</summary>
    public void TooBig(NextHop nextHop, ReadOnlySpan<byte> frame, EtherType type)
    {
        var content = frame[Ethernet.HeaderLength..];
        var labels = content[..(type == EtherType.Mpls ? LabelStack.Length(content) : 0)];
        var packet = content[labels.Length..];
        var mtu = Math.Min(nextHop.Port.Config.Mtu, nextHop.Port.Room(type) - labels.Length);
        if (IsIpv4(packet) && !Ipv4Fragments.AreForbidden(packet))
        {
            foreach (var fragment in Ipv4Fragments.Split(packet, mtu))
            {
                nextHop.Send((byte[])[.. frame[..Ethernet.HeaderLength], .. labels, .. fragment], type);
            }

            return;
        }

        router.Counters.Drop(DropReason.TooBig);
        if (IsIpv4(packet) && mtu > 0)
        {
            Icmp.ReportTooBig(nextHop, labels, packet, mtu);
        }
    }

    /// <summary>Nothing in a label stack says what lies under it, so the first four bits have to (RFC 3032, 2.2).</summary>
    private static bool IsIpv4(ReadOnlySpan<byte> packet) =>
        packet.Length >= Ipv4Header.ShortestLength && packet[0] >> 4 == Ipv4Version;
}
