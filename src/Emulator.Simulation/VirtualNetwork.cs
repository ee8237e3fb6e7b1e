using Emulator.Experiments.Running;
using Emulator.Labs;
using Emulator.Model;
using Emulator.Router;
using Emulator.Router.Configuration;
using Emulator.Router.Inspection;
using Emulator.Router.Runtime;
using Emulator.Wire;

namespace Emulator.Simulation;

/// <summary>Sees every frame as a router puts it on an arc, whether or not it will arrive.</summary>
internal delegate void FrameTap(TimeSpan at, int arc, ReadOnlySpan<byte> frame);

/// <summary>Routers joined by in-memory links that carry real Ethernet frames, under a discrete-event clock.</summary>
internal sealed class VirtualNetwork : ILabNetwork
{
    // An arc has a channel each for data, control and carrier changes. A channel delivers in the order of sending, so the
    // event queue needs to hold only its first arrival.
    private const int DataChannel = 0;
    private const int ControlChannel = 1;
    private const int CarrierChannel = 2;
    private const int ChannelsPerArc = 3;

    private readonly Lab lab;
    private readonly Station[] stations;
    private readonly Wire[] wires;
    private readonly Channel[] channels;
    private readonly EventQueue eventQueue = new();
    private readonly Interference interference;
    private readonly PriorityQueue<(int Arc, Arrival Arrival), (TimeSpan At, long Order)> delayed = new();
    private readonly Memos memos = new();
    private readonly FramePool pool = new();
    private readonly Queue<(TimeSpan At, int Router, RouterEvent Event)> reports = [];
    private ILabObserver? observer;
    private long delays;

    public VirtualNetwork(Lab lab)
    {
        this.lab = lab;
        var (network, addressing) = (lab.Network, new Addressing(lab));
        stations =
        [
            .. Enumerable
                .Range(0, network.Routers.Count)
                .Select(router => new Station(this, router, [.. network.Leaving(router)])),
        ];
        wires =
        [
            .. Enumerable
                .Range(0, network.ArcCount)
                .Select(arc => new Wire(stations[network.To(arc)], addressing.Port(Arc.Reverse(arc)), network.LinkOf(arc).Delay)),
        ];
        interference = new Interference(network, lab.Seed);
        channels = [.. Enumerable.Range(0, ChannelsPerArc * network.ArcCount).Select(_ => new Channel())];
    }

    public event FrameTap? Transmitted;

    /// <summary>The clock is about to move on to this time, so the routers' state is final for every moment before it.</summary>
    public event Action<TimeSpan>? Advancing;

    public string Mode => "virtual";

    public TimeSpan Now { get; private set; }

    public TimeSpan Slack => TimeSpan.Zero;

    /// <summary>Frames that have crossed a link.</summary>
    public long FrameHops { get; private set; }

    private int DelayedSource => channels.Length + stations.Length;

    /// <summary>For observers that check or show a router's inside. Null while it is down.</summary>
    public LabelSwitchRouter? Router(int router) => stations[router].Router;

    public void RunUntil(TimeSpan time, ILabObserver observer)
    {
        this.observer = observer;
        Tell();
        while (eventQueue.TryTake(time, out var at, out var source))
        {
            AdvanceTo(at);
            if (source < channels.Length)
            {
                Arrive(source / ChannelsPerArc, TakeFirst(source));
            }
            else if (source == DelayedSource)
            {
                var (arc, arrival) = delayed.Dequeue();
                Arrive(arc, arrival);
            }
            else
            {
                stations[source - channels.Length].Wake();
            }

            Tell();
        }

        AdvanceTo(time);
    }

    public void Boot(int router, RouterConfig config)
    {
        var station = stations[router];
        station.Router = new LabelSwitchRouter(
            config with
            {
                SwitchDelay = lab.Processing.Switch,
                OwnScheme = lab.OwnScheme,
            },
            station,
            Now
        );
        station.Rearm();
        foreach (var arc in station.Arcs)
        {
            Send(Arc.Reverse(arc), CarrierChannel, new Arrival(Now + lab.Processing.Carrier));
        }

        foreach (
            var (arc, ledger) in station
                .Arcs.Zip(station.Router.Ledgers)
                .Where(each => lab.Network.LinkOf(each.First).Capacity is not null)
        )
        {
            ledger.Changed += () => observer?.Booked(arc, ledger.Working + ledger.Spare);
        }
    }

    public void Disturb(MessageFault fault) => interference.Add(fault, Now);

    public void Crash(int router) => stations[router].Router = null;

    public void Set(int arc, ArcCondition condition)
    {
        wires[arc].Generation += condition == ArcCondition.Up ? 0 : 1;
        wires[arc].Condition = condition;
        Send(arc, CarrierChannel, new Arrival(Now + lab.Processing.Carrier));
    }

    public void ConfigureTunnel(int router, TunnelConfig tunnel)
    {
        Router(router)?.ConfigureTunnel(Now, tunnel);
        stations[router].Rearm();
    }

    public void RemoveTunnel(int router, ushort id)
    {
        Router(router)?.RemoveTunnel(Now, id);
        stations[router].Rearm();
    }

    public void Inject(int router, ushort tunnelId, ReadOnlySpan<byte> packet)
    {
        Router(router)?.Inject(Now, tunnelId, packet);
        stations[router].Rearm();
    }

    public RouterStatus? Status(int router) => Router(router) is { } up ? RouterStatus.Of(up) : null;

    public RouterSnapshot? Snapshot(int router) => Router(router) is { } up ? RouterSnapshot.Of(up) : null;

    private void AdvanceTo(TimeSpan time)
    {
        if (time > Now)
        {
            Advancing?.Invoke(time);
            Now = time;
        }
    }

    private Arrival TakeFirst(int source)
    {
        var arrival = channels[source].Dequeue();
        if (channels[source].TryPeek(out var next))
        {
            eventQueue.Add(next.At, source);
        }

        return arrival;
    }

    private void Arrive(int arc, in Arrival arrival)
    {
        var wire = wires[arc];
        if (arrival.Buffer is null)
        {
            wire.Receiver.Router?.SetCarrier(Now, wire.Port, wire.Condition != ArcCondition.Dark);
        }
        else
        {
            if (wire.Generation == arrival.Generation)
            {
                FrameHops++;
                wire.Receiver.Router?.Receive(Now, wire.Port, arrival.Buffer.AsSpan(0, arrival.Length));
            }

            pool.Return(arrival.Buffer);
        }

        wire.Receiver.Rearm();
    }

    private void Transmit(int arc, ReadOnlySpan<byte> frame)
    {
        Transmitted?.Invoke(Now, arc, frame);
        if (wires[arc] is not { Condition: ArcCondition.Up } wire)
        {
            return;
        }

        var isData = Ethernet.Type(frame) == EtherType.Mpls;
        var at = Now + wire.Delay + (isData ? lab.Processing.Forwarding : lab.Processing.Control);
        var fate = interference.Judge(Now, arc, frame) ?? new Fate(Copies: 1);
        for (var copy = 1; copy <= fate.Copies; copy++)
        {
            var arrival = new Arrival(at, wire.Generation, pool.Copy(frame), frame.Length);
            if (fate.FlippedBit is { } bit)
            {
                arrival.Buffer![bit / 8] ^= (byte)(1 << (bit % 8));
            }

            if (copy == fate.Copies && fate.Delay > TimeSpan.Zero)
            {
                delayed.Enqueue((arc, arrival), (at + fate.Delay, delays++));
                eventQueue.Add(at + fate.Delay, DelayedSource);
            }
            else
            {
                Send(arc, isData ? DataChannel : ControlChannel, arrival);
            }
        }
    }

    private void Send(int arc, int kind, in Arrival arrival)
    {
        var source = (arc * ChannelsPerArc) + kind;
        channels[source].Enqueue(arrival);
        if (channels[source].Count == 1)
        {
            eventQueue.Add(arrival.At, source);
        }
    }

    /// <summary>
    /// Events are passed on between a router's inputs, so that an observer never sees one in the middle of a change.
    /// </summary>
    private void Tell()
    {
        while (reports.TryDequeue(out var report))
        {
            observer!.Reported(report.At, report.Router, report.Event);
        }
    }

    /// <summary>A frame or, without one, a change of carrier.</summary>
    /// <param name="Generation">That of the arc when the frame was sent.</param>
    private readonly record struct Arrival(TimeSpan At, int Generation = 0, byte[]? Buffer = null, int Length = 0);

    private sealed class Channel : Queue<Arrival>;

    /// <summary>One arc. Its generation changes when it fails, which voids the frames in flight.</summary>
    private sealed record Wire(Station Receiver, int Port, TimeSpan Delay)
    {
        public ArcCondition Condition { get; set; }

        public int Generation { get; set; }
    }

    /// <summary>The place of one router, which outlasts its restarts.</summary>
    private sealed class Station(VirtualNetwork network, int index, int[] arcs) : IRouterHost
    {
        public int[] Arcs => arcs;

        public LabelSwitchRouter? Router { get; set; }

        public TimeSpan WakeAt { get; set; } = TimeSpan.MaxValue;

        public Memos Memos => network.memos;

        /// <summary>Does nothing if the router's deadline has moved since this wake-up was queued.</summary>
        public void Wake()
        {
            if (WakeAt == network.Now)
            {
                WakeAt = TimeSpan.MaxValue;
                Router?.Advance(network.Now);
                Rearm();
            }
        }

        public void Rearm()
        {
            if (Router?.NextDeadline is { } deadline && deadline < WakeAt)
            {
                WakeAt = deadline > network.Now ? deadline : network.Now;
                network.eventQueue.Add(WakeAt, network.channels.Length + index);
            }
        }

        public void Transmit(int port, ReadOnlySpan<byte> frame) => network.Transmit(arcs[port], frame);

        public void Deliver(int udpPort, ReadOnlySpan<byte> payload) =>
            network.observer?.Delivered(network.Now, index, udpPort, payload);

        public void Report(RouterEvent routerEvent) => network.reports.Enqueue((network.Now, index, routerEvent));
    }
}
