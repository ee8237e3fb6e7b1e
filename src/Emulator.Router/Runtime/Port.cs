using Emulator.Router.Configuration;
using Emulator.Wire;

namespace Emulator.Router.Runtime;

/// <summary>An Ethernet interface, with its ARP cache (RFC 826).</summary>
internal sealed class Port(RouterContext router, int index, InterfaceConfig config)
{
    /// <summary>Room for labels beyond the IP MTU, as MPLS interfaces usually have.</summary>
    public const int LabelRoom = 16;

    private const int MostNextHops = 4096;

    /// <summary>RFC 791's 68 bytes, below which a packet could not be fragmented.</summary>
    private const int SmallestMtu = 68 + LabelRoom;

    private readonly Dictionary<Ipv4, NextHop> nextHops = [];

    public int Index => index;

    /// <summary>An operator may change its <see cref="InterfaceValues"/>.</summary>
    public InterfaceConfig Config { get; set; } = config;

    /// <summary>Whether the link, or the whole router, is drained.</summary>
    public bool IsDrained => Config.Drained || router.IsDrained;

    /// <summary>OSPF's cost for transit: the largest while it is drained (RFC 6987, 2).</summary>
    public int Metric => IsDrained ? ushort.MaxValue : Math.Min(Config.Metric, ushort.MaxValue);

    public Ipv4 Address { get; } = config.Address.Address;

    public bool Carrier { get; set; }

    /// <summary>What a real interface takes, labels included, where that is less than the configuration counts on.</summary>
    public int LinkMtu
    {
        get;
        set => field = Math.Max(value, SmallestMtu);
    } = int.MaxValue;

    /// <summary>The most that fits behind an Ethernet header.</summary>
    public int Room(EtherType type) => Math.Min(LinkMtu, Config.Mtu + (type == EtherType.Mpls ? LabelRoom : 0));

    public NextHop NextHop(Ipv4 address)
    {
        if (!nextHops.TryGetValue(address, out var nextHop))
        {
            if (nextHops.Count >= MostNextHops)
            {
                // A scan of a large subnet must not fill the cache for good.
                nextHops.Where(entry => !entry.Value.IsResolved).ToList().ForEach(entry => nextHops.Remove(entry.Key));
            }

            nextHops[address] = nextHop = new NextHop(router, this, address);
        }

        return nextHop;
    }

    /// <summary>Sends a frame whose first bytes are left free for the Ethernet header.</summary>
    public void Transmit(Span<byte> frame, Mac destination, EtherType type)
    {
        if (!Carrier)
        {
            router.Counters.Drop(DropReason.NoCarrier);
        }
        else if (frame.Length - Ethernet.HeaderLength > Room(type))
        {
            router.Counters.Drop(DropReason.TooBig);
        }
        else
        {
            Ethernet.Write(frame, destination, Config.Mac, type);
            router.Host.Transmit(index, frame);
        }
    }

    public void ReceiveArp(ArpMessage message)
    {
        var forUs = message.Target == Address && Config.Address.Contains(message.Sender);
        if (forUs || nextHops.ContainsKey(message.Sender))
        {
            NextHop(message.Sender).Learn(message.SenderMac);
        }

        if (forUs && message.IsRequest)
        {
            SendArp(new ArpMessage(IsRequest: false, Config.Mac, Address, message.SenderMac, message.Sender), message.SenderMac);
        }
    }

    public void AskFor(Ipv4 address) =>
        SendArp(new ArpMessage(IsRequest: true, Config.Mac, Address, default, address), Mac.Broadcast);

    private void SendArp(ArpMessage message, Mac destination)
    {
        byte[] frame = [.. new byte[Ethernet.HeaderLength], .. message.Encode()];
        router.Counters.Sent(ControlProtocol.Arp, frame.Length);
        Transmit(frame, destination, EtherType.Arp);
    }
}
