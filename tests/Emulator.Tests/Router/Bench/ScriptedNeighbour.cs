using Emulator.Router.Configuration;
using Emulator.Router.Runtime;
using Emulator.Wire;
using Emulator.Wire.Bfd;
using Emulator.Wire.Mpls;
using Emulator.Wire.Ospf;
using Emulator.Wire.Rsvp;

namespace Emulator.Tests.Router.Bench;

/// <summary>
/// The other end of one of the bench's links. By itself it only answers ARP and, once it is adjacent, sends hellos and
/// acknowledges LSAs. All else that it says, the test says.
/// </summary>
internal sealed class ScriptedNeighbour
{
    private static readonly Ipv4 AllSpfRouters = Ipv4.Parse("224.0.0.5");

    private readonly RouterBench bench;
    private readonly Alarm helloTimer;
    private readonly byte[] buffer = new byte[ushort.MaxValue];
    private int lsaSequence = int.MinValue;

    public ScriptedNeighbour(RouterBench bench, int port, Ipv4 address, Ipv4 routerId)
    {
        this.bench = bench;
        Port = port;
        Address = address;
        RouterId = routerId;
        helloTimer = bench.Timers.Create(KeepGreeting);
        Hello = new Hello
        {
            NetworkMask = Interface.Address.Mask,
            HelloInterval = 1,
            DeadInterval = 4,
            Options = 2,
            Neighbours = [RouterBench.RouterId],
        };
    }

    public int Port { get; }

    public Ipv4 Address { get; }

    public Ipv4 RouterId { get; }

    /// <summary>The router's address on this link.</summary>
    public Ipv4 Facing => Interface.Address.Address;

    public Ipv4 Area { get; set; }

    /// <summary>What it greets with.</summary>
    public Hello Hello { get; set; }

    public byte LabelTtl { get; set; } = 64;

    public bool AcknowledgesLsas { get; set; } = true;

    /// <summary>All IPv4 packets that reached it, oldest first.</summary>
    public List<HeardPacket> Heard { get; } = [];

    private InterfaceConfig Interface => bench.Router.Config.Interfaces[Port];

    private Mac Mac => new(0x0200_0000_0000UL | Address.Value);

    /// <summary>Sends a hello now, and at every interval until <see cref="FallSilent"/>.</summary>
    public void Greet()
    {
        KeepGreeting();
        bench.Wait(0);
    }

    public void FallSilent() => helloTimer.Cancel();

    /// <summary>Greets, exchanges an empty database, and floods a router LSA.</summary>
    public void BecomeAdjacent()
    {
        Greet();
        Exchange();
        Flood(RouterLsa());
    }

    /// <summary>Takes a router that is in ExStart to Full.</summary>
    public void Exchange()
    {
        var packet = new DatabaseDescription { Mtu = (ushort)Interface.Mtu, Options = 0x42 };
        if (RouterId > RouterBench.RouterId)
        {
            Send(packet with { Init = true, More = true, Master = true, Sequence = 7000 });
            Send(packet with { Master = true, Sequence = 7001 });
        }
        else
        {
            Send(packet with { Sequence = Descriptions()[^1].Sequence });
            Send(packet with { Sequence = Descriptions()[^1].Sequence });
        }
    }

    /// <summary>The next instance of its router LSA: its id, its link to the router, and these.</summary>
    public Lsa RouterLsa(params RouterLink[] more)
    {
        RouterLink[] links =
        [
            new(RouterLinkType.Stub, RouterId, new Ipv4(uint.MaxValue), 0),
            new(RouterLinkType.PointToPoint, RouterBench.RouterId, Address, 1),
            .. more,
        ];
        return Lsa.Create(new LsaKey(LsaType.Router, RouterId, RouterId), 2, ++lsaSequence, new RouterLsa(links).Encode());
    }

    public void Flood(Lsa lsa, ushort age = 1)
    {
        byte[] body = [0, 0, 0, 1, .. new byte[lsa.Header.Length]];
        lsa.WriteTo(body.AsSpan(4), age);
        SendOspf(OspfPacketType.LinkStateUpdate, body);
    }

    public void Send(DatabaseDescription packet) => SendOspf(OspfPacketType.DatabaseDescription, buffer[..packet.Write(buffer)]);

    public void SendOspf(OspfPacketType type, byte[] body) => bench.Receive(Port, OspfFrame(type, body));

    /// <summary>Adds the objects that name this hop, unless the message has them.</summary>
    public void Send(RsvpMessage message, params int[] labels)
    {
        var isState = message.Type is RsvpMessageType.Path or RsvpMessageType.Resv;
        var namesHop = isState || message.Type is RsvpMessageType.PathTear or RsvpMessageType.ResvTear or RsvpMessageType.ResvErr;
        message = message with
        {
            Hop = message.Hop ?? (namesHop ? new Hop(Address, 0) : null),
            Refresh = message.Refresh ?? (isState ? TimeSpan.FromSeconds(30) : null),
            SendTtl = 255,
        };
        var header = message
            is { Type: RsvpMessageType.Path or RsvpMessageType.PathTear, Session: { } session, Sender: { } sender }
            ? new Ipv4Header(sender.Address, session.Tail, IpProtocol.Rsvp, 255) { RouterAlert = true }
            : new Ipv4Header(Address, Facing, IpProtocol.Rsvp, 255);
        Send(header, buffer[..message.Write(buffer)], labels);
    }

    public void Send(BfdPacket packet, byte ttl = 255)
    {
        packet.Write(buffer);
        SendUdp(new Ipv4Header(Address, Facing, IpProtocol.Udp, ttl), BfdPacket.SingleHopPort, buffer[..BfdPacket.Length]);
    }

    public void SendUdp(Ipv4Header header, ushort port, byte[] payload, params int[] labels)
    {
        byte[] datagram = [.. new byte[Udp.HeaderLength], .. payload];
        Udp.Write(datagram, header.Source, header.Destination, 49152, port);
        Send(header, datagram, labels);
    }

    public void Send(Ipv4Header header, byte[] payload, params int[] labels) =>
        bench.Receive(Port, Frame(header, payload, labels));

    /// <summary>The RSVP messages of one type that it has heard.</summary>
    public List<RsvpMessage> Rsvp(RsvpMessageType type) =>
        [.. Of(IpProtocol.Rsvp).Select(packet => RsvpMessage.Decode(packet.Payload)).Where(message => message.Type == type)];

    /// <summary>The OSPF packets of one type that it has heard, each with its body as the payload.</summary>
    public List<HeardPacket> Ospf(OspfPacketType type) =>
        [
            .. Of(IpProtocol.Ospf)
                .Where(packet => packet.Payload[1] == (byte)type)
                .Select(packet => packet with { Payload = packet.Payload[OspfHeader.Length..] }),
        ];

    public List<DatabaseDescription> Descriptions() =>
        Ospf(OspfPacketType.DatabaseDescription).ConvertAll(packet => DatabaseDescription.Read(packet.Payload));

    /// <summary>The LSAs in the updates that it has heard.</summary>
    public List<(TimeSpan At, Lsa Lsa)> Lsas() =>
        [.. Ospf(OspfPacketType.LinkStateUpdate).SelectMany(packet => LsasIn(packet.Payload).Select(lsa => (packet.At, lsa)))];

    public List<(TimeSpan At, BfdPacket Packet)> Bfd() =>
        [
            .. Of(IpProtocol.Udp)
                .Where(packet => Udp.Read(packet.Payload, out _).DestinationPort == BfdPacket.SingleHopPort)
                .Select(packet => (packet.At, BfdPacket.Read(packet.Payload.AsSpan(Udp.HeaderLength)))),
        ];

    /// <summary>For the bench: a frame that the router has sent on this link.</summary>
    public void Hear(byte[] frame)
    {
        if (Ethernet.Type(frame) == EtherType.Arp)
        {
            if (
                ArpMessage.Decode(frame.AsSpan(Ethernet.HeaderLength)) is { IsRequest: true } request
                && request.Target == Address
            )
            {
                byte[] reply =
                [
                    .. new byte[Ethernet.HeaderLength],
                    .. new ArpMessage(IsRequest: false, Mac, Address, Interface.Mac, Facing).Encode(),
                ];
                Ethernet.Write(reply, Interface.Mac, Mac, EtherType.Arp);
                bench.Router.Receive(bench.Now, Port, reply);
            }
        }
        else if (Ethernet.Destination(frame) is var destination && (destination == Mac || destination.IsMulticast))
        {
            Heard.Add(HeardPacket.Of(bench.Now, frame));
            if (
                AcknowledgesLsas
                && Heard[^1]
                    is { Header.Protocol: IpProtocol.Ospf, Payload: [_, (byte)OspfPacketType.LinkStateUpdate, ..] update }
            )
            {
                bench.Router.Receive(
                    bench.Now,
                    Port,
                    OspfFrame(OspfPacketType.LinkStateAck, [.. LsasIn(update[OspfHeader.Length..]).SelectMany(HeaderOf)])
                );
            }
        }
    }

    private static byte[] HeaderOf(Lsa lsa)
    {
        var bytes = new byte[LsaHeader.Size];
        lsa.Header.Write(bytes);
        return bytes;
    }

    private static List<Lsa> LsasIn(byte[] update)
    {
        List<Lsa> lsas = [];
        foreach (var bytes in new LsaEnumerator(update))
        {
            lsas.Add(Lsa.Copy(bytes));
        }

        return lsas;
    }

    private IEnumerable<HeardPacket> Of(byte protocol) => Heard.Where(packet => packet.Header.Protocol == protocol);

    private void KeepGreeting()
    {
        helloTimer.Set(TimeSpan.FromSeconds(Hello.HelloInterval));
        bench.Router.Receive(bench.Now, Port, OspfFrame(OspfPacketType.Hello, buffer[..Hello.Write(buffer)]));
    }

    private byte[] OspfFrame(OspfPacketType type, byte[] body)
    {
        byte[] packet = [.. new byte[OspfHeader.Length], .. body];
        new OspfHeader(type, RouterId, Area).Write(packet);
        return Frame(new Ipv4Header(Address, AllSpfRouters, IpProtocol.Ospf, Ttl: 1), packet, []);
    }

    private byte[] Frame(Ipv4Header header, byte[] payload, int[] labels)
    {
        var start = Ethernet.HeaderLength + (labels.Length * LabelEntry.Length);
        byte[] frame = [.. new byte[start + header.Length], .. payload];
        Ethernet.Write(frame, Interface.Mac, Mac, labels.Length > 0 ? EtherType.Mpls : EtherType.Ipv4);
        var writer = new WireWriter(frame.AsSpan(Ethernet.HeaderLength));
        LabelStack.Write(
            ref writer,
            [.. labels.Select((label, index) => new LabelEntry(label, 0, index == labels.Length - 1, LabelTtl))]
        );
        header.Write(frame.AsSpan(start), payload.Length);
        return frame;
    }
}
