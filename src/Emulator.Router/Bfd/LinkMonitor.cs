using Emulator.Router.Configuration;
using Emulator.Router.Runtime;
using Emulator.Wire;
using Emulator.Wire.Bfd;

namespace Emulator.Router.Bfd;

/// <summary>
/// Watches one link by carrier and by single-hop BFD (RFC 5881), and declares a fault that outlasts the hold-off.
/// </summary>
internal sealed class LinkMonitor
{
    /// <summary>RFC 5881, 5: only a packet from the link itself still has this TTL.</summary>
    private const byte SingleHopTtl = 255;
    private const int FirstSourcePort = 49152;

    private readonly RouterContext router;
    private readonly Port port;
    private readonly Action<Detector> failed;
    private readonly Alarm holdOff;
    private readonly Alarm prompt;
    private NextHop? peer;
    private bool bfdFailed;

    public LinkMonitor(RouterContext router, Port port, Action<Detector> failed)
    {
        this.router = router;
        this.port = port;
        this.failed = failed;
        holdOff = router.Timers.Create(() => failed(port.Carrier ? Detector.Bfd : Detector.Carrier));
        prompt = router.Timers.Create(Prompt);
        Settings = router.Settings.Detection.On(port.Config.Bfd);
        Session = Settings is { } bfd ? new BfdSession(router, bfd, Send, BfdChanged) : null;
    }

    /// <summary>Null where BFD is off.</summary>
    public BfdSettings? Settings { get; }

    public BfdSession? Session { get; }

    public bool IsHoldingOff => holdOff.IsSet;

    /// <summary>RFC 5882, 4.1: the routing protocol tells BFD whom to talk to.</summary>
    public void Watch(NextHop neighbour)
    {
        peer = neighbour;
        bfdFailed = false;
        Session?.Transmit();
    }

    public void CarrierChanged() => Judge();

    public void Receive(Ipv4Header header, in BfdPacket packet)
    {
        if (header.Ttl != SingleHopTtl || header.Source != peer?.Address || Session?.Receive(packet) != true)
        {
            router.Counters.Drop(DropReason.Unexpected);
        }
    }

    private void BfdChanged(bool up)
    {
        // RFC 5882, 3.2: a peer that switches BFD off has not failed.
        bfdFailed = !up && Session!.RemoteState != BfdState.AdminDown;
        router.Host.Report(new BfdChanged(port.Index, up));
        Judge();
    }

    private void Judge()
    {
        var wait = router.Settings.Detection.HoldOff;
        if (port.Carrier && !bfdFailed)
        {
            holdOff.Cancel();
        }
        else if (wait == TimeSpan.Zero)
        {
            failed(port.Carrier ? Detector.Bfd : Detector.Carrier);
        }
        else
        {
            holdOff.Within(wait);
            Prompt();
        }
    }

    /// <summary>
    /// At its slow rate a fallen session could not return within the hold-off, so until then it keeps the fast one.
    /// </summary>
    private void Prompt()
    {
        if (holdOff.IsSet && bfdFailed)
        {
            Session!.Transmit();
            prompt.Set(Settings!.Interval);
        }
    }

    private void Send(BfdPacket packet)
    {
        const int length = Udp.HeaderLength + BfdPacket.Length;
        var datagram = router.Output.Payload[..length];
        packet.Write(datagram[Udp.HeaderLength..]);
        Udp.Write(datagram, port.Address, peer!.Address, (ushort)(FirstSourcePort + port.Index), BfdPacket.SingleHopPort);
        router.Output.Send(
            ControlProtocol.Bfd,
            peer,
            new Ipv4Header(port.Address, peer.Address, IpProtocol.Udp, SingleHopTtl),
            length
        );
    }
}
