using Emulator.Router.Runtime;
using Emulator.Wire;
using Emulator.Wire.Ospf;

namespace Emulator.Router.Ospf;

/// <summary>
/// A point-to-point interface: the hello protocol (RFC 2328, 9.5 and 10.5), and the one neighbour that it finds.
/// </summary>
internal sealed class OspfInterface
{
    /// <summary>The E bit (not a stub area) and the O bit (opaque LSAs, RFC 5250).</summary>
    public const byte Options = ExternalRouting | Opaque;
    public const byte ExternalRouting = 0x02;
    public const byte Opaque = 0x40;

    private static readonly Ipv4 AllSpfRouters = Ipv4.Parse("224.0.0.5");

    private readonly RouterContext router;
    private readonly Alarm hello;
    private readonly Alarm inactivity;
    private (uint Sequence, TimeSpan KeptUntil) master;
    private ConfigurationMismatch? reported;
    private uint lastSequence;

    public OspfInterface(RouterContext router, OspfArea area, Port port)
    {
        (this.router, Area, Port) = (router, area, port);
        hello = router.Timers.Create(SendHello);
        inactivity = router.Timers.Create(() => KillNeighbour(Detector.Ospf));
    }

    public OspfArea Area { get; }

    public Port Port { get; }

    /// <summary>Null until a hello has been heard.</summary>
    public OspfNeighbour? Neighbour { get; private set; }

    /// <summary>Where to write a packet's body before <see cref="Send"/>. It is longer than <see cref="BodyRoom"/>.</summary>
    public Span<byte> Body => router.Output.Payload[OspfHeader.Length..];

    /// <summary>The longest body that fits the MTU.</summary>
    public int BodyRoom => Port.Config.Mtu - ControlOutput.IpHeaderRoom - OspfHeader.Length - (router.Key?.DigestLength ?? 0);

    public void Send(OspfPacketType type, int bodyLength)
    {
        var length = OspfHeader.Length + bodyLength;
        var header = new OspfHeader(type, router.RouterId, Area: default);
        if (router.Key is { } key)
        {
            length = key.SignOspf(header, router.Output.Payload, length, (uint)router.Now.TotalSeconds);
        }
        else
        {
            header.Write(router.Output.Payload[..length]);
        }

        router.Output.Multicast(
            ControlProtocol.Ospf,
            Port,
            new Ipv4Header(Port.Address, AllSpfRouters, IpProtocol.Ospf, Ttl: 1),
            length
        );
    }

    public void SendHello() => SendHello(Neighbour is null ? [] : [Neighbour.RouterId]);

    /// <summary>A hello that lists nobody ends the adjacency at the neighbour at once (10.5, event 1-WayReceived).</summary>
    public void SayFarewell() => SendHello([]);

    private void SendHello(Ipv4[] neighbours)
    {
        var settings = router.Settings.Flooding;
        if (Port.Carrier)
        {
            var packet = new Hello
            {
                NetworkMask = Port.Config.Address.Mask,
                HelloInterval = (ushort)settings.HelloInterval.TotalSeconds,
                DeadInterval = (uint)settings.DeadInterval.TotalSeconds,
                Options = ExternalRouting,
                Neighbours = neighbours,
            };
            Send(OspfPacketType.Hello, packet.Write(Body));
            hello.Set(router.Jitter(settings.HelloInterval, 0.9, 1));
        }
    }

    public void Receive(Ipv4 source, ReadOnlySpan<byte> packet)
    {
        var header = OspfHeader.Read(packet, out var body);
        if (!IsAuthentic(header, packet, OspfHeader.Length + body.Length))
        {
            router.Counters.Drop(DropReason.Unauthenticated);
        }
        else if (header.Area != default || header.RouterId == router.RouterId || !Port.Config.Address.Contains(source))
        {
            router.Counters.Drop(DropReason.Unexpected);
        }
        else if (header.Type == OspfPacketType.Hello)
        {
            ReceiveHello(header.RouterId, source, Hello.Read(body));
        }
        else if (Neighbour?.RouterId == header.RouterId)
        {
            Neighbour.Receive(header.Type, body);
        }
        else
        {
            router.Counters.Drop(DropReason.Unexpected);
        }
    }

    public void KillNeighbour(Detector detectedBy)
    {
        var lost = Neighbour;
        Neighbour = null;
        inactivity.Cancel();
        lost?.Reset(detectedBy);
    }

    public void MasterReached(uint sequence) => master = (sequence, router.Now + router.Settings.Flooding.DeadInterval);

    /// <summary>
    /// Whether the master of a recent database exchange has already gone past this sequence number. A late copy of its opening
    /// packet would make us the slave of an exchange that it knows nothing of, and a slave never retransmits.
    /// </summary>
    public bool HasPassed(uint sequence) =>
        router.Now < master.KeptUntil && master.Sequence - sequence is > 0 and <= ushort.MaxValue;

    /// <summary>Reports a setting that differs from the neighbour's: once, rather than with every packet.</summary>
    public void Mismatch(string setting, int ours, int theirs)
    {
        var mismatch = new ConfigurationMismatch(Port.Index, setting, ours, theirs);
        if (mismatch != reported)
        {
            router.Host.Report(reported = mismatch);
        }
    }

    /// <summary>RFC 2328, D.5. The sequence number is forgotten with the neighbour, which may have restarted.</summary>
    private bool IsAuthentic(OspfHeader header, ReadOnlySpan<byte> packet, int length)
    {
        if (
            !Agrees(
                "authentication type",
                router.Key is null ? 0 : OspfHeader.CryptographicAuthentication,
                header.AuthenticationType
            )
        )
        {
            return false;
        }

        var sequence = router.Key is { } key ? key.VerifyOspf(header, packet, length) : 0;
        if (sequence is null || (Neighbour is not null && sequence < lastSequence))
        {
            return false;
        }

        lastSequence = sequence.Value;
        return true;
    }

    private void ReceiveHello(Ipv4 routerId, Ipv4 source, Hello packet)
    {
        if (
            !Agrees("hello interval", (int)router.Settings.Flooding.HelloInterval.TotalSeconds, packet.HelloInterval)
            || !Agrees("dead interval", (int)router.Settings.Flooding.DeadInterval.TotalSeconds, (int)packet.DeadInterval)
            || !Agrees("E option", ExternalRouting, packet.Options & ExternalRouting)
        )
        {
            return;
        }

        if (Neighbour is not null && (Neighbour.RouterId != routerId || Neighbour.NextHop.Address != source))
        {
            KillNeighbour(Detector.Ospf);
        }

        var isNew = Neighbour is null;
        var seesUs = packet.Neighbours.Contains(router.RouterId);
        Neighbour ??= new OspfNeighbour(router, this, routerId, Port.NextHop(source));
        inactivity.Set(router.Settings.Flooding.DeadInterval);
        if (isNew || !seesUs)
        {
            // An answer at once makes the adjacency a matter of round trips, not of hello intervals.
            SendHello();
        }

        Neighbour.HelloReceived(seesUs);
    }

    private bool Agrees(string setting, int ours, int theirs)
    {
        if (ours != theirs)
        {
            Mismatch(setting, ours, theirs);
        }

        return ours == theirs;
    }
}
