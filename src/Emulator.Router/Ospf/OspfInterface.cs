using Emulator.Router.Configuration;
using Emulator.Router.Runtime;
using Emulator.Wire;
using Emulator.Wire.Ospf;

namespace Emulator.Router.Ospf;

/// <summary>RFC 2328, 9.1. <see cref="OspfInterface.Designation"/> tells DR, Backup and DR Other apart.</summary>
internal enum InterfaceState
{
    Down,
    PointToPoint,

    /// <summary>It listens for a designated router, so as not to unseat one.</summary>
    Waiting,
    Elected,
}

/// <summary>An interface: the hello protocol (RFC 2328, 9.5 and 10.5), and the neighbours that it finds.</summary>
internal sealed class OspfInterface
{
    /// <summary>The E bit (not a stub area) and the O bit (opaque LSAs, RFC 5250).</summary>
    public const byte Options = ExternalRouting | Opaque;
    public const byte ExternalRouting = 0x02;
    public const byte Opaque = 0x40;

    /// <summary>So many fit a hello at the smallest MTU.</summary>
    private const int MostNeighbours = 100;

    private static readonly Ipv4 AllSpfRouters = Ipv4.Parse("224.0.0.5");
    private static readonly Ipv4 AllDRouters = Ipv4.Parse("224.0.0.6");

    private readonly RouterContext router;
    private readonly Alarm hello;
    private readonly Alarm wait;
    private InterfaceState state;
    private (Ipv4 Router, uint Sequence, TimeSpan KeptUntil) master;

    public OspfInterface(RouterContext router, OspfArea area, Port port)
    {
        this.router = router;
        Area = area;
        Port = port;
        Settings = port.Config.Ospf.Over(router.Settings.Flooding);
        Mismatches = new Mismatches(router, port);
        Answers = new RateLimit(router, perSecond: 10, burst: 20);
        hello = router.Timers.Create(SendHello);
        wait = router.Timers.Create(Elect);
    }

    public OspfArea Area { get; }

    public Port Port { get; }

    /// <summary>The router's, with this interface's own in their place.</summary>
    public FloodingSettings Settings { get; }

    public Mismatches Mismatches { get; }

    /// <summary>Limits the packets that are sent only because one came, so that two routers cannot keep each other busy.</summary>
    public RateLimit Answers { get; }

    /// <summary>A point-to-point link has at most one.</summary>
    public List<OspfNeighbour> Neighbours { get; } = [];

    /// <summary>The other end of the link, as BFD and RSVP see it. Of several, it is the first that we began an adjacency with.</summary>
    public OspfNeighbour? Neighbour => Neighbours.Find(static neighbour => neighbour.IsPeer);

    public Designation Designation { get; private set; }

    public bool IsBroadcast => Settings.Network == NetworkType.Broadcast;

    /// <summary>Whether more than two routers are on the link. It then carries IP, and no LSPs.</summary>
    public bool IsShared => Neighbours.Count(static neighbour => neighbour.State >= NeighbourState.TwoWay) > 1;

    /// <summary>Whether the router LSA lists the link as a transit network (12.4.1.2).</summary>
    public bool IsTransit =>
        IsBroadcast
        && Neighbours.Exists(neighbour =>
            neighbour.State == NeighbourState.Full
            && (Designation.Designated == Port.Address || Designation.Designated == neighbour.NextHop.Address)
        );

    /// <summary>Where to write a packet's body before <see cref="Send"/>. It is longer than <see cref="BodyRoom"/>.</summary>
    public Span<byte> Body => router.Output.Payload[OspfHeader.Length..];

    /// <summary>The longest body that fits the MTU.</summary>
    public int BodyRoom => Port.Config.Mtu - ControlOutput.IpHeaderRoom - OspfHeader.Length - (router.Key?.DigestLength ?? 0);

    /// <summary>Section 8.1. On a broadcast link, hellos and acknowledgements are multicast, and all else goes to one neighbour.</summary>
    public void Send(OspfPacketType type, int bodyLength, NextHop? to = null)
    {
        var length = OspfHeader.Length + bodyLength;
        var header = new OspfHeader(type, router.RouterId, Settings.Area);
        if (router.Key is { } key)
        {
            length = key.SignOspf(header, router.Output.Payload, length, (uint)router.Now.TotalSeconds);
        }
        else
        {
            header.Write(router.Output.Payload[..length]);
        }

        if (IsBroadcast && to is not null)
        {
            router.Output.Send(
                ControlProtocol.Ospf,
                to,
                new Ipv4Header(Port.Address, to.Address, IpProtocol.Ospf, Ttl: 1),
                length
            );
            return;
        }

        var group =
            IsBroadcast && type != OspfPacketType.Hello && !Designation.Includes(Port.Address) ? AllDRouters : AllSpfRouters;
        router.Output.Multicast(ControlProtocol.Ospf, Port, new Ipv4Header(Port.Address, group, IpProtocol.Ospf, Ttl: 1), length);
    }

    public void SendHello() => SendHello([.. Neighbours.Select(neighbour => neighbour.RouterId)]);

    /// <summary>A hello that lists nobody ends the adjacency at the neighbour at once (10.5, event 1-WayReceived).</summary>
    public void SayFarewell() => SendHello([]);

    public void Receive(Ipv4Header envelope, ReadOnlySpan<byte> packet)
    {
        var header = OspfHeader.Read(packet, out var body);
        var source = envelope.Source;
        var sender = Find(header.RouterId);
        var greeting = header.Type == OspfPacketType.Hello ? Hello.Read(body) : null;
        var sequence = Authenticate(header, packet, OspfHeader.Length + body.Length);
        if (
            sequence is null
            || header.Area != Settings.Area
            || header.RouterId == router.RouterId
            || !Port.Config.Address.Contains(source)
        )
        {
            router.Counters.Drop(sequence is null ? DropReason.Unauthenticated : DropReason.Unexpected);
            if (greeting is not null && source != Port.Address)
            {
                Refuse(
                    header.RouterId,
                    greeting,
                    [
                        .. sequence is null ? WhyNotAuthentic(header) : [],
                        .. HelloChecks.OfHeader(this, header, source, router.RouterId),
                    ]
                );
            }
        }
        else if (sequence < sender?.CryptographicSequence)
        {
            // D.5: a replay. The number is forgotten with the neighbour, which may have restarted.
            router.Counters.Drop(DropReason.Unauthenticated);
        }
        else if (greeting is not null)
        {
            ReceiveHello(header.RouterId, source, greeting);
            Find(header.RouterId)?.CryptographicSequence = sequence.Value;
        }
        else if (sender is not null && (envelope.Destination != AllDRouters || Designation.Includes(Port.Address)))
        {
            sender.CryptographicSequence = sequence.Value;
            sender.Receive(header.Type, body);
        }
        else
        {
            router.Counters.Drop(DropReason.Unexpected);
        }
    }

    /// <summary>Without carrier all neighbours are lost. Any other detector watches only <see cref="Neighbour"/>.</summary>
    public void KillNeighbour(Detector detectedBy)
    {
        if (detectedBy == Detector.Carrier)
        {
            state = InterfaceState.Down;
            wait.Cancel();
            Designation = default;
        }

        Neighbours
            .FindAll(neighbour => neighbour.IsPeer || detectedBy == Detector.Carrier)
            .ForEach(neighbour => Kill(neighbour, detectedBy));
    }

    public void Kill(OspfNeighbour lost, Detector detectedBy)
    {
        Neighbours.Remove(lost);
        lost.Close(detectedBy);
        NeighbourChanged();
    }

    /// <summary>Section 10.4.</summary>
    public bool WantsAdjacency(OspfNeighbour neighbour) =>
        !IsBroadcast || Designation.Includes(Port.Address) || Designation.Includes(neighbour.NextHop.Address);

    /// <summary>The event NeighborChange of 9.2.</summary>
    public void NeighbourChanged()
    {
        if (state == InterfaceState.Elected)
        {
            Elect();
        }
    }

    public void MasterReached(Ipv4 routerId, uint sequence) => master = (routerId, sequence, router.Now + Settings.DeadInterval);

    /// <summary>
    /// Whether the master of a recent database exchange has already gone past this sequence number. A late copy of its opening
    /// packet would make us the slave of an exchange that it knows nothing of, and a slave never retransmits.
    /// </summary>
    public bool HasPassed(Ipv4 routerId, uint sequence) =>
        routerId == master.Router && router.Now < master.KeptUntil && master.Sequence - sequence is > 0 and <= ushort.MaxValue;

    private OspfNeighbour? Find(Ipv4 routerId)
    {
        foreach (var neighbour in Neighbours)
        {
            if (neighbour.RouterId == routerId)
            {
                return neighbour;
            }
        }

        return null;
    }

    private void SendHello(Ipv4[] neighbours)
    {
        if (!Port.Carrier)
        {
            return;
        }

        if (state == InterfaceState.Down)
        {
            ComeUp();
        }

        var packet = new Hello
        {
            NetworkMask = Port.Config.Address.Mask,
            HelloInterval = (ushort)Settings.HelloInterval.TotalSeconds,
            DeadInterval = (uint)Settings.DeadInterval.TotalSeconds,
            Options = ExternalRouting,
            Priority = Port.Config.Ospf.Priority,
            Designated = Designation.Designated,
            Backup = Designation.Backup,
            Neighbours = neighbours,
        };
        Send(OspfPacketType.Hello, packet.Write(Body));
        hello.Set(router.Jitter(Settings.HelloInterval, 0.9, 1));
    }

    private void ComeUp()
    {
        state =
            !IsBroadcast ? InterfaceState.PointToPoint
            : Port.Config.Ospf.Priority == 0 ? InterfaceState.Elected
            : InterfaceState.Waiting;
        if (state == InterfaceState.Waiting)
        {
            wait.Set(Port.Config.Ospf.WaitInterval ?? Settings.DeadInterval);
        }
    }

    /// <summary>Returns the packet's cryptographic sequence number (D.5), or null if it is not authentic.</summary>
    private uint? Authenticate(OspfHeader header, ReadOnlySpan<byte> packet, int length) =>
        header.AuthenticationType != AuthenticationType ? null
        : router.Key is { } key ? key.VerifyOspf(header, packet, length)
        : 0;

    private int AuthenticationType => router.Key is null ? 0 : OspfHeader.CryptographicAuthentication;

    private IEnumerable<Difference> WhyNotAuthentic(OspfHeader header)
    {
        var ours = router.Settings.Authentication.KeyId;
        return header.AuthenticationType != AuthenticationType
            ? HelloChecks.OfAuthenticationType(AuthenticationType, header.AuthenticationType)
            : Difference
                .Of("authentication key id", ours, header.KeyId)
                .DefaultIfEmpty(
                    new("authentication key", ours, ours, $"authentication key {ours} has another secret or algorithm there")
                );
    }

    /// <summary>Names all that a hello shows to be wrong, so that one look at the log is enough.</summary>
    private void Refuse(Ipv4 routerId, Hello packet, IEnumerable<Difference> first) =>
        Mismatches.Note(
            routerId,
            inHello: true,
            [
                .. first,
                .. HelloChecks.OfHello(this, packet),
                .. HelloChecks.OfNetworkType(this, packet, hasHadTimeToElect: false),
            ],
            TimeSpan.FromSeconds(2 * packet.HelloInterval)
        );

    private void ReceiveHello(Ipv4 routerId, Ipv4 source, Hello packet)
    {
        if (HelloChecks.OfHello(this, packet).Any())
        {
            Refuse(routerId, packet, []);
            return;
        }

        // A router that has changed its id or its address is a new neighbour.
        Neighbours
            .FindAll(other =>
                IsBroadcast
                    ? (other.RouterId == routerId) != (other.NextHop.Address == source)
                    : other.RouterId != routerId || other.NextHop.Address != source
            )
            .ForEach(replaced => Kill(replaced, Detector.Ospf));
        var neighbour = Find(routerId);
        var isNew = neighbour is null;
        if (isNew && Neighbours.Count == MostNeighbours)
        {
            router.Counters.Drop(DropReason.OverLimit);
            return;
        }

        if (neighbour is null)
        {
            Neighbours.Add(neighbour = new OspfNeighbour(router, this, routerId, Port.NextHop(source)) { IsPeer = !IsBroadcast });
        }

        var before = neighbour.Candidate;
        var seesUs = packet.Neighbours.Contains(router.RouterId);
        neighbour.Greeted(packet);
        if ((isNew || !seesUs) && Answers.Allows())
        {
            // An answer at once makes the adjacency a matter of round trips, not of hello intervals.
            SendHello();
        }

        neighbour.HelloReceived(seesUs);
        var now = neighbour.Candidate;
        var backupSeen = now.ClaimsBackup || (now.ClaimsDesignated && packet.Backup == default);
        if (seesUs && (state == InterfaceState.Waiting ? backupSeen : state == InterfaceState.Elected && now != before))
        {
            Elect();
        }

        var hasHadTime = router.Now - neighbour.TwoWaySince > Settings.DeadInterval + Settings.HelloInterval;
        Mismatches.Note(routerId, inHello: true, [.. HelloChecks.OfNetworkType(this, packet, hasHadTime)], Settings.DeadInterval);
    }

    private void Elect()
    {
        state = InterfaceState.Elected;
        wait.Cancel();
        var before = Designation;
        var voters = Neighbours.FindAll(neighbour => neighbour.State >= NeighbourState.TwoWay);
        Designation = Election.Hold(
            new Candidate(router.RouterId, Port.Address, Port.Config.Ospf.Priority, before),
            voters.ConvertAll(neighbour => neighbour.Candidate)
        );
        if (Designation != before && Answers.Allows())
        {
            SendHello();
        }

        voters.ForEach(neighbour => neighbour.ReviewAdjacency());
        Area.LinkChanged();
    }
}
