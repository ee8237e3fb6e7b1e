using Emulator.Router.Runtime;
using Emulator.Router.TrafficEngineering;
using Emulator.Wire;
using Emulator.Wire.Rsvp;

namespace Emulator.Router.Rsvp;

/// <summary>Names the Path or the Resv state of one LSP between two neighbours.</summary>
internal readonly record struct StateKey(LspKey Lsp, RsvpMessageType Type);

/// <summary>
/// All that we send to one neighbour. State is refreshed for as long as it is advertised (RFC 2205, 3.7). A neighbour that has
/// announced refresh reduction gets acknowledged delivery and summary refresh (RFC 2961); any other gets plain messages.
/// </summary>
internal sealed class RsvpNeighbour
{
    private const int MostTransmissions = 7;
    private const int MostHellos = 4;
    private const byte Ttl = 255;
    private const int AckLength = 12;

    /// <summary>More than the fixed part of an Ack or an Srefresh message.</summary>
    private const int FixedLength = 32;

    /// <summary>More than the part of a Resv that its senders have in common.</summary>
    private const int SharedResvLength = 96;

    private readonly RouterContext router;
    private readonly LspExtensions extensions;
    private readonly Action<RsvpMessage, int>? relay;
    private readonly uint epoch;
    private readonly Dictionary<StateKey, Outgoing> advertised = [];
    private readonly Dictionary<Session, Outgoing> sharedResvs = [];
    private readonly Dictionary<uint, Outgoing> unacknowledged = [];
    private readonly List<MessageAck> acks = [];
    private readonly List<MessageAck> nacks = [];
    private readonly Alarm refresh;
    private readonly Alarm retransmit;
    private readonly Alarm sendAcks;
    private readonly Alarm hello;
    private HelloMonitor? monitor;
    private uint lastId;
    private ulong lastSequence;
    private int hellos;
    private bool reducesRefresh;

    /// <param name="relay">For a neighbour that is not on a link: sends the message of this length that has been written.</param>
    public RsvpNeighbour(
        RouterContext router,
        Ipv4 routerId,
        NextHop nextHop,
        LspExtensions extensions,
        Action<RsvpNeighbour, StateKey> expired,
        Action<RsvpMessage, int>? relay = null
    )
    {
        this.extensions = extensions;
        this.router = router;
        RouterId = routerId;
        NextHop = nextHop;
        this.relay = relay;
        epoch = (uint)router.Random.Next(1, 1 << 24);
        lastSequence = (ulong)router.Now.Ticks << 8;
        Heard = new HeardStates(router, key => expired(this, key));
        refresh = router.Timers.Create(Refresh);
        retransmit = router.Timers.Create(Retransmit);
        sendAcks = router.Timers.Create(SendAcks);
        hello = router.Timers.Create(Greet);

        // A distant neighbour is first needed in the midst of a failure, when an exchange of Hellos might not get through.
        reducesRefresh = IsRemote && OffersReduction;
        if (!IsRemote)
        {
            Greet();
        }

        ScheduleRefresh();
    }

    public Ipv4 RouterId { get; }

    public NextHop NextHop { get; }

    public Port Port => NextHop.Port;

    /// <summary>Whether it is the other end of a bypass tunnel, and not of a link.</summary>
    public bool IsRemote => relay is not null;

    public bool IsClosed { get; private set; }

    /// <summary>Whether it has rejected an object of the later RFCs, and so is sent each Path as a <see cref="PlainPath"/>.</summary>
    public bool IsPlain { get; private set; }

    /// <summary>Whether it may keep state until that is torn down or times out, since it has shown no sign of an RFC after 3209.</summary>
    public bool MayKeepFailedState => IsPlain || (OffersReduction && !reducesRefresh);

    public HeardStates Heard { get; }

    public ReplayWindow Replays { get; } = new();

    public int Unacknowledged => unacknowledged.Count;

    /// <summary>The RSVP_HOP object that names our end of the link.</summary>
    public Hop OurHop => IsRemote ? new(router.RouterId, 0) : new(Port.Address, (uint)Port.Index);

    /// <summary>For the TIME_VALUES of what it is sent.</summary>
    public TimeSpan RefreshPeriod => router.Settings.Signalling.RefreshInterval;

    /// <summary>How many bytes of list fit one message.</summary>
    public int Room => Port.Config.Mtu - ControlOutput.IpHeaderRoom - FixedLength - (router.Key?.IntegrityLength ?? 0);

    private bool OffersReduction => router.Settings.Signalling.Acknowledge && !router.Config.OnlyRfc3209;

    /// <summary>Has the neighbour watched by Hellos, if the settings ask for that.</summary>
    public void Watch(Action failed)
    {
        if (router.Settings.Detection.RsvpHello is { } interval)
        {
            monitor = new HelloMonitor(router, epoch, interval, SendHello, failed);
        }
    }

    /// <summary>Sends a Path or a Resv, and keeps it refreshed. It replaces an earlier one for the same LSP.</summary>
    public void Advertise(LspKey lsp, RsvpMessage message)
    {
        var key = new StateKey(lsp, message.Type);
        Withdraw(key);
        Part[] parts = [new(key, message)];

        // A shared-explicit Resv replaces the last, so it lists all senders (RFC 2205, 3.1.4). The news comes first, since some
        // routers read no further. Senders that would not fit the MTU keep their own message.
        if (
            IsShared(message)
            && sharedResvs.TryGetValue(lsp.Session, out var others)
            && SharedResvLength + parts.Concat(others.Parts).Sum(part => RsvpMessages.MergedLength(part.Message)) <= Room
        )
        {
            unacknowledged.Remove(others.Id);
            parts = [.. parts, .. others.Parts];
        }

        Advertise(parts);
    }

    /// <summary>The Path or Resv that is being refreshed, as it would be for this LSP alone.</summary>
    public RsvpMessage? Advertised(StateKey key) =>
        advertised.GetValueOrDefault(key)?.Parts.First(part => part.Key == key).Message;

    /// <summary>Sends a state again in full, if it is advertised.</summary>
    public void Repeat(StateKey key)
    {
        if (advertised.TryGetValue(key, out var state))
        {
            Repeat(state);
        }
    }

    /// <summary>Stops refreshing and retransmitting a state, and says whether it was advertised.</summary>
    public bool Withdraw(StateKey key)
    {
        if (!advertised.Remove(key, out var old))
        {
            return false;
        }

        if (old.Parts.Length > 1)
        {
            old.Parts = Array.FindAll(old.Parts, part => part.Key != key);
            old.Message = Whole(old.Parts);
            return true;
        }

        unacknowledged.Remove(old.Id);
        if (sharedResvs.GetValueOrDefault(key.Lsp.Session) == old)
        {
            sharedResvs.Remove(key.Lsp.Session);
        }

        return true;
    }

    /// <summary>Sends all Paths that it would reject again, as plain ones.</summary>
    public void FallBack()
    {
        if (!IsPlain)
        {
            IsPlain = true;
            router.Host.Report(
                new Limitation(
                    $"sends its backups to {RouterId} as plain LSPs, because that router rejects the objects of RFC 4090 or RFC 4872: they share no capacity on the links that leave it"
                )
            );
            advertised.Values.Where(state => !PlainPath.IsPlain(state.Message)).ToList().ForEach(Repeat);
        }
    }

    /// <summary>Hands the neighbour a message for a router beyond it to route on. Nobody acknowledges it.</summary>
    public void SendThrough(RsvpMessage message, Ipv4 destination) => Transmit(message, destination);

    /// <summary>Sends an error, a tear or a Notify.</summary>
    public void Send(RsvpMessage message)
    {
        if (!IsClosed)
        {
            Deliver(message);
        }
    }

    /// <summary>Handles the part of a received message that is about delivery.</summary>
    public void Receive(RsvpMessage message)
    {
        hello.Cancel();
        foreach (var ack in message.Acks)
        {
            if (ack.Epoch == epoch)
            {
                unacknowledged.Remove(ack.Id);
            }
        }
        if (message.MessageId is { AckDesired: true } id)
        {
            acks.Add(new MessageAck(id.Epoch, id.Id));
            sendAcks.Within(TimeSpan.Zero);
        }

        if (message.MessageIdList is { } list)
        {
            nacks.AddRange(
                list.Ids.Where(listed => !Heard.Refresh(list.Epoch, listed)).Select(listed => new MessageAck(list.Epoch, listed))
            );
            sendAcks.Within(TimeSpan.Zero);
        }

        if (message.Hello is { } greeting)
        {
            monitor?.Receive(greeting);
            if (!greeting.IsAck)
            {
                SendHello(new RsvpHello(IsAck: true, epoch, greeting.SourceInstance));
            }
        }

        // RFC 2961, 5.4: state that the neighbour cannot match to an identifier is sent again in full. So is state that went out
        // unprotected before the neighbour's announcement arrived, or with an identifier that it rejects (4.8).
        var agreed = message.RefreshReduction && OffersReduction;
        var hasChanged = agreed != reducesRefresh;
        reducesRefresh = agreed;
        if (hasChanged || message.Nacks.Length > 0)
        {
            var missed = message.Nacks.Where(nack => nack.Epoch == epoch).Select(nack => nack.Id).ToHashSet();
            advertised.Values.Distinct().Where(state => hasChanged || missed.Contains(state.Id)).ToList().ForEach(Repeat);
        }
    }

    public void Close()
    {
        IsClosed = true;
        Array.ForEach([refresh, retransmit, sendAcks, hello], alarm => alarm.Cancel());
        monitor?.Close();
        Heard.Close();
    }

    private static bool IsShared(RsvpMessage message) =>
        message is { Type: RsvpMessageType.Resv, Style: ReservationStyle.SharedExplicit };

    private static RsvpMessage Whole(Part[] parts) =>
        parts is [var only] ? only.Message : RsvpMessages.Merged(Array.ConvertAll(parts, part => part.Message));

    private void Advertise(Part[] parts)
    {
        var outgoing = Deliver(Whole(parts));
        outgoing.Parts = parts;
        foreach (var part in parts)
        {
            advertised[part.Key] = outgoing;
        }
        if (IsShared(outgoing.Message))
        {
            sharedResvs[parts[0].Key.Lsp.Session] = outgoing;
        }
    }

    private void Repeat(Outgoing state)
    {
        unacknowledged.Remove(state.Id);
        Advertise(state.Parts);
    }

    private void SendHello(RsvpHello greeting) => Transmit(new RsvpMessage(RsvpMessageType.Hello) { Hello = greeting });

    /// <summary>A Hello asks for any message in return, since every header carries the announcement (RFC 2961, 2).</summary>
    private void Greet()
    {
        SendHello(new RsvpHello(IsAck: false, epoch, 0));
        if (++hellos < MostHellos)
        {
            hello.Set(router.Settings.Signalling.RetransmitInterval * (1 << hellos));
        }
    }

    private Outgoing Deliver(RsvpMessage message)
    {
        var outgoing = new Outgoing(++lastId, message);
        if (reducesRefresh)
        {
            unacknowledged[outgoing.Id] = outgoing;
            TransmitForAck(outgoing);
        }
        else
        {
            Transmit(message);
        }

        return outgoing;
    }

    private void TransmitForAck(Outgoing outgoing)
    {
        var wait = router.Settings.Signalling.RetransmitInterval * (1 << outgoing.Transmissions++);
        outgoing.RetransmitAt = router.Now + wait;
        retransmit.Within(wait);
        Transmit(outgoing.Message, id: new MessageId(AckDesired: true, epoch, outgoing.Id));
    }

    private void Retransmit()
    {
        foreach (var outgoing in unacknowledged.Values.OrderBy(outgoing => outgoing.Id).ToList())
        {
            if (outgoing.RetransmitAt > router.Now)
            {
                retransmit.Within(outgoing.RetransmitAt - router.Now);
            }
            else if (reducesRefresh && outgoing.Transmissions < MostTransmissions)
            {
                TransmitForAck(outgoing);
            }
            else
            {
                unacknowledged.Remove(outgoing.Id);
            }
        }
    }

    private void SendAcks()
    {
        foreach (var some in acks.Chunk(Room / AckLength))
        {
            Transmit(new RsvpMessage(RsvpMessageType.Ack) { Acks = some });
        }

        foreach (var some in nacks.Count == 0 ? [] : nacks.Chunk(Room / AckLength))
        {
            Transmit(new RsvpMessage(RsvpMessageType.Ack) { Nacks = some });
        }

        acks.Clear();
        nacks.Clear();
    }

    private void Refresh()
    {
        var messages = reducesRefresh
            ? advertised
                .Values.Distinct()
                .Select(state => state.Id)
                .Chunk(Room / sizeof(uint))
                .Select(ids => new RsvpMessage(RsvpMessageType.Srefresh) { MessageIdList = new MessageIdList(epoch, ids) })
            : advertised.Values.Distinct().Select(state => state.Message);
        foreach (var message in messages)
        {
            Transmit(message);
        }

        ScheduleRefresh();
    }

    private void ScheduleRefresh() => refresh.Set(router.Jitter(router.Settings.Signalling.RefreshInterval, 0.5, 1.5));

    /// <summary>
    /// RFC 2205, 3.1.3: a Path or PathTear is addressed like the data, with Router Alert; the rest go hop by hop.
    /// </summary>
    private void Transmit(RsvpMessage message, Ipv4? destination = null, MessageId? id = null)
    {
        var ttl = message.Type == RsvpMessageType.Hello ? (byte)1 : Ttl;
        message = message with { MessageId = id ?? message.MessageId, RefreshReduction = OffersReduction, SendTtl = ttl };
        message = Port.Config.Foreign ? extensions.Conceal(message) : message;
        message = IsPlain ? PlainPath.Wrap(message) : message;
        var header = message
            is { Type: RsvpMessageType.Path or RsvpMessageType.PathTear, Session: { } session, Sender: { } sender }
            ? new Ipv4Header(sender.Address, session.Tail, IpProtocol.Rsvp, ttl) { RouterAlert = true }
            : new Ipv4Header(Port.Address, destination ?? NextHop.Address, IpProtocol.Rsvp, ttl);
        var length = message.Write(router.Output.Payload);
        length = router.Key?.SignRsvp(router.Output.Payload, length, ++lastSequence) ?? length;
        if (relay is not null)
        {
            relay(message, length);
        }
        else
        {
            router.Output.Send(ControlProtocol.Rsvp, NextHop, header, length);
        }
    }

    /// <summary>One LSP's share of a message.</summary>
    private readonly record struct Part(StateKey Key, RsvpMessage Message);

    private sealed class Outgoing(uint id, RsvpMessage message)
    {
        public uint Id => id;

        public RsvpMessage Message { get; set; } = message;

        /// <summary>The states that it advertises.</summary>
        public Part[] Parts { get; set; } = [];
        public int Transmissions { get; set; }

        public TimeSpan RetransmitAt { get; set; }
    }
}
