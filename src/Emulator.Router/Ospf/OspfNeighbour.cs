using Emulator.Router.Runtime;
using Emulator.Wire;
using Emulator.Wire.Ospf;

namespace Emulator.Router.Ospf;

/// <summary>RFC 2328, 10.1. A point-to-point neighbour never rests in 2-Way, and one that is Down has no object.</summary>
internal enum NeighbourState
{
    Down,
    Init,
    TwoWay,
    ExStart,
    Exchange,
    Loading,
    Full,
}

/// <summary>The neighbour state machine and the database exchange (RFC 2328, 10.3 and 10.6 to 10.9).</summary>
internal sealed class OspfNeighbour
{
    private const int DescriptionFields = 8;

    /// <summary>After so many exchanges in quick succession, the next waits for the retransmit interval.</summary>
    private const int MostQuickExchanges = 4;

    private readonly RouterContext router;
    private readonly OspfInterface link;
    private readonly Queue<LsaKey> summaryList = [];
    private readonly Dictionary<LsaKey, LsaHeader> requestList = [];
    private readonly HashSet<LsaKey> requested = [];
    private readonly Alarm retransmitDescription;
    private readonly Alarm retransmitRequest;
    private readonly Alarm inactivity;
    private int quickExchanges;
    private TimeSpan exchangeBeganAt;
    private TimeSpan dampedUntil;
    private bool isMaster;
    private bool takesOpaque;
    private uint sequence;
    private DatabaseDescription? lastSent;
    private (bool Init, bool More, bool Master, uint Sequence)? lastReceived;

    public OspfNeighbour(RouterContext router, OspfInterface link, Ipv4 routerId, NextHop nextHop)
    {
        this.router = router;
        this.link = link;
        RouterId = routerId;
        NextHop = nextHop;
        sequence = (uint)router.Random.Next();
        Flooding = new FloodingQueue(router, link, nextHop);
        inactivity = router.Timers.Create(() => link.Kill(this, Detector.Ospf));
        retransmitDescription = router.Timers.Create(RepeatDescription);
        retransmitRequest = router.Timers.Create(SendRequest);
    }

    public Ipv4 RouterId { get; }

    public NextHop NextHop { get; }

    public NeighbourState State { get; private set; } = NeighbourState.Init;

    public FloodingQueue Flooding { get; }

    /// <summary>Whether it is the interface's <see cref="OspfInterface.Neighbour"/>.</summary>
    public bool IsPeer { get; set; }

    public Candidate Candidate { get; private set; }

    /// <summary>Since when it has been hearing us; null while it does not.</summary>
    public TimeSpan? TwoWaySince { get; private set; }

    /// <summary>That of its latest authentic packet (D.3).</summary>
    public uint CryptographicSequence { get; set; }

    private LinkStateDatabase Database => link.Area.Database;

    public void Greeted(Hello hello)
    {
        Candidate = new Candidate(RouterId, NextHop.Address, hello.Priority, new Designation(hello.Designated, hello.Backup));
        inactivity.Set(link.Settings.DeadInterval);
    }

    /// <summary>The events 2-WayReceived and 1-WayReceived.</summary>
    public void HelloReceived(bool seesUs)
    {
        if (seesUs == State >= NeighbourState.TwoWay)
        {
            return;
        }

        TwoWaySince = seesUs ? router.Now : null;
        Reset(Detector.Ospf, seesUs ? NeighbourState.TwoWay : NeighbourState.Init);
        ReviewAdjacency();
        link.NeighbourChanged();
    }

    /// <summary>The event AdjOK?.</summary>
    public void ReviewAdjacency()
    {
        if (!link.WantsAdjacency(this))
        {
            Reset(Detector.Ospf, State < NeighbourState.TwoWay ? State : NeighbourState.TwoWay);
            IsPeer = false;
            return;
        }

        var becomesPeer = State >= NeighbourState.TwoWay && link.Neighbour is null;
        IsPeer |= becomesPeer;
        if (IsPeer && (becomesPeer || State == NeighbourState.TwoWay))
        {
            link.Area.NeighbourFound(this);
        }

        if (State == NeighbourState.TwoWay)
        {
            BeginExchange();
        }
    }

    public void Close(Detector detectedBy)
    {
        inactivity.Cancel();
        Reset(detectedBy, NeighbourState.Down);
    }

    /// <summary>Falls back to an earlier state, and forgets the exchange.</summary>
    private void Reset(Detector detectedBy, NeighbourState state)
    {
        var wasFull = State == NeighbourState.Full;
        State = state;
        summaryList.Clear();
        requestList.Clear();
        requested.Clear();
        retransmitDescription.Cancel();
        retransmitRequest.Cancel();
        Flooding.Clear();
        lastReceived = null;
        if (wasFull)
        {
            link.Area.AdjacencyLost(this, detectedBy);
        }
    }

    public void Receive(OspfPacketType type, ReadOnlySpan<byte> body)
    {
        switch (type)
        {
            case OspfPacketType.DatabaseDescription:
                ReceiveDescription(DatabaseDescription.Read(body));
                break;
            case OspfPacketType.LinkStateRequest when State >= NeighbourState.Exchange:
                ReceiveRequest(body);
                break;
            case OspfPacketType.LinkStateUpdate when State >= NeighbourState.Exchange:
                link.Area.ReceiveUpdate(this, body);
                break;
            case OspfPacketType.LinkStateAck when State >= NeighbourState.Exchange:
                Flooding.ReceiveAcks(body);
                break;
            default:
                router.Counters.Drop(DropReason.Unexpected);
                break;
        }
    }

    /// <summary>Step 1 of 13.3: strikes a new LSA off the request list, and says whether the neighbour still needs it.</summary>
    public bool Needs(StoredLsa lsa)
    {
        if (State < NeighbourState.Exchange || !Takes(lsa.Key))
        {
            return false;
        }

        if (State == NeighbourState.Full || !requestList.TryGetValue(lsa.Key, out var theirs))
        {
            return true;
        }

        var order = StoredLsa.Compare(lsa.Header(router.Now), theirs);
        if (order >= 0)
        {
            requestList.Remove(lsa.Key);
            requested.Remove(lsa.Key);
            ContinueLoading();
        }

        return order > 0;
    }

    public bool IsRequested(LsaKey key) => State != NeighbourState.Full && requestList.ContainsKey(key);

    /// <summary>Enters ExStart: at first, and after SeqNumberMismatch or BadLSReq.</summary>
    public void BeginExchange()
    {
        Reset(Detector.Ospf, NeighbourState.ExStart);
        isMaster = true;
        sequence++;
        quickExchanges = router.Now - exchangeBeganAt < link.Settings.RetransmitInterval ? quickExchanges + 1 : 1;
        exchangeBeganAt = router.Now;
        dampedUntil = router.Now + (quickExchanges > MostQuickExchanges ? link.Settings.RetransmitInterval : TimeSpan.Zero);
        Describe(init: true);
    }

    private bool Takes(LsaKey key) =>
        link.Port.Config.Foreign ? OverlayLsa.Is(key) : takesOpaque || key.Type != LsaType.AreaOpaque;

    private void ReceiveDescription(DatabaseDescription packet)
    {
        // A smaller MTU than ours is the neighbour's to refuse.
        var mtu = link.Port.Config.Mtu;
        link.Mismatches.Note(RouterId, inHello: false, [.. Difference.Of("MTU", mtu, packet.Mtu == 0 ? mtu : packet.Mtu)]);
        if (packet.Mtu > mtu)
        {
            return;
        }

        if (packet.Init && link.HasPassed(RouterId, packet.Sequence))
        {
            router.Counters.Drop(DropReason.Unexpected);
            return;
        }

        HelloReceived(seesUs: true);
        if (State == NeighbourState.TwoWay)
        {
            return;
        }

        if (State == NeighbourState.ExStart)
        {
            Negotiate(packet);
        }
        else if (lastReceived == (packet.Init, packet.More, packet.Master, packet.Sequence))
        {
            if (!isMaster && link.Answers.Allows())
            {
                RepeatDescription();
            }
        }
        else if (
            State == NeighbourState.Exchange
            && !packet.Init
            && packet.Master != isMaster
            && packet.Sequence == (isMaster ? sequence : sequence + 1)
        )
        {
            Accept(packet);
        }
        else
        {
            BeginExchange();
            Negotiate(packet);
        }
    }

    /// <summary>A packet that settles nothing is ignored. Only the timer repeats our own (10.8).</summary>
    private void Negotiate(DatabaseDescription packet)
    {
        var claimsMaster = packet is { Init: true, More: true, Master: true, Headers.Length: 0 };
        var isSlave = packet is { Init: false, Master: false } && packet.Sequence == sequence;
        if (router.Now >= dampedUntil && (RouterId > router.RouterId ? claimsMaster : isSlave))
        {
            State = NeighbourState.Exchange;
            isMaster = RouterId < router.RouterId;
            takesOpaque = (packet.Options & OspfInterface.Opaque) != 0;
            retransmitDescription.Cancel();
            foreach (var lsa in Database.Where(Takes))
            {
                if (lsa.IsFlushed)
                {
                    Flooding.Flood(lsa);
                }
                else
                {
                    summaryList.Enqueue(lsa.Key);
                }
            }

            Accept(packet);
        }
    }

    private void Accept(DatabaseDescription packet)
    {
        lastReceived = (packet.Init, packet.More, packet.Master, packet.Sequence);
        foreach (var header in packet.Headers.Where(header => OspfArea.Stores(header.Key.Type)))
        {
            if (requestList.Count >= router.Settings.Limits.Lsas)
            {
                router.Counters.Drop(DropReason.OverLimit);
            }
            else if (Database.Find(header.Key) is not { } ours || StoredLsa.Compare(header, ours.Header(router.Now)) > 0)
            {
                requestList[header.Key] = header;
            }
        }

        sequence = isMaster ? sequence + 1 : packet.Sequence;
        if (!isMaster)
        {
            link.MasterReached(RouterId, sequence);
        }
        var masterIsDone = isMaster && !lastSent!.More && !packet.More;
        if (!masterIsDone)
        {
            Describe(init: false);
        }

        if (isMaster ? masterIsDone : !lastSent!.More && !packet.More)
        {
            State = NeighbourState.Loading;
            retransmitDescription.Cancel();
        }

        ContinueLoading();
    }

    private void Describe(bool init)
    {
        List<LsaHeader> headers = [];
        while (DescriptionFields + ((headers.Count + 1) * LsaHeader.Size) <= link.BodyRoom && summaryList.TryDequeue(out var key))
        {
            if (Database.Find(key) is { } lsa)
            {
                headers.Add(lsa.Header(router.Now));
            }
        }

        lastSent = new DatabaseDescription
        {
            Mtu = (ushort)link.Port.Config.Mtu,
            Options = OspfInterface.Options,
            Init = init,
            More = init || summaryList.Count > 0,
            Master = isMaster,
            Sequence = sequence,
            Headers = [.. headers],
        };
        RepeatDescription();
    }

    private void RepeatDescription()
    {
        if (router.Now >= dampedUntil)
        {
            link.Send(OspfPacketType.DatabaseDescription, lastSent!.Write(link.Body), NextHop);
        }
        if (isMaster)
        {
            retransmitDescription.Set(link.Settings.RetransmitInterval);
        }
    }

    private void ContinueLoading()
    {
        if (requestList.Count > 0 && requested.Count == 0)
        {
            retransmitRequest.Set(TimeSpan.Zero);
        }
        else if (requestList.Count == 0 && State == NeighbourState.Loading)
        {
            State = NeighbourState.Full;
            retransmitRequest.Cancel();
            link.Mismatches.Note(RouterId, inHello: false, []);
            link.Area.AdjacencyFormed(this);
        }
    }

    private void SendRequest()
    {
        requested.Clear();
        foreach (var key in requestList.Keys.Take(link.BodyRoom / LsaKey.Size))
        {
            key.Write(link.Body[(requested.Count * LsaKey.Size)..]);
            requested.Add(key);
        }

        if (requested.Count > 0)
        {
            link.Send(OspfPacketType.LinkStateRequest, requested.Count * LsaKey.Size, NextHop);
            retransmitRequest.Set(link.Settings.RetransmitInterval);
        }
    }

    private void ReceiveRequest(ReadOnlySpan<byte> body)
    {
        for (; !body.IsEmpty; body = body[LsaKey.Size..])
        {
            if (Database.Find(LsaKey.Read(body)) is not { } lsa || !Takes(lsa.Key))
            {
                BeginExchange();
                return;
            }

            Flooding.SendOnce(lsa);
        }
    }
}
