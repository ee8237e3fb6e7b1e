using Emulator.Experiments.Running;
using Emulator.Labs;
using Emulator.Model;
using Emulator.Router;
using Emulator.Router.Configuration;
using Emulator.Router.Inspection;
using Emulator.Wire;

namespace Emulator.Simulation;

/// <summary>Sees every frame as a router puts it on an arc, whether or not it will arrive.</summary>
internal delegate void FrameTap(TimeSpan at, int arc, ReadOnlySpan<byte> frame);

/// <summary>Routers joined by in-memory links that carry real Ethernet frames, under a discrete-event clock.</summary>
internal sealed class VirtualNetwork : ILabNetwork
{
    private readonly Lab lab;
    private readonly Station[] stations;
    private readonly Wire[] wires;
    private readonly EventQueue queue = new();
    private readonly FramePool pool = new();
    private readonly Queue<(TimeSpan At, int Router, RouterEvent Event)> reports = [];
    private ILabObserver? observer;

    public VirtualNetwork(Lab lab)
    {
        this.lab = lab;
        var (network, addressing) = (lab.Network, new Addressing(lab));
        stations = [.. Enumerable.Range(0,
            network.Routers.Count).Select(router => new Station(this, router, [.. network.Leaving(router)]))];
        wires =
        [
            .. Enumerable.Range(0, network.ArcCount)
                .Select(arc => new Wire(stations[network.To(arc)], addressing.Port(Arc.Reverse(arc)), network.LinkOf(arc).Delay)),
        ];
    }

    public event FrameTap? Transmitted;

    public string Mode => "virtual";

    public TimeSpan Now { get; private set; }

    public TimeSpan Slack => TimeSpan.Zero;

    /// <summary>Frames that have crossed a link.</summary>
    public long FrameHops { get; private set; }

    /// <summary>For observers that check or show a router's inside. Null while it is down.</summary>
    public LabelSwitchRouter? Router(int router) => stations[router].Router;

    public void RunUntil(TimeSpan time, ILabObserver observer)
    {
        this.observer = observer;
        Tell();
        while (queue.TryTake(time, out var at, out var pending))
        {
            Now = at;
            Happen(pending);
            Tell();
        }

        Now = time > Now ? time : Now;
    }

    public void Boot(int router, RouterConfig config)
    {
        var station = stations[router];
        station.Router = new LabelSwitchRouter(config with { SwitchDelay = lab.Processing.Switch }, station, Now);
        station.Rearm();
        foreach (var arc in station.Arcs)
        {
            queue.Add(Now + lab.Processing.Carrier, new Pending(Happening.Carrier, Arc.Reverse(arc)));
        }
    }

    public void Crash(int router) => stations[router].Router = null;

    public void Set(int arc, ArcCondition condition)
    {
        wires[arc].Generation += condition == ArcCondition.Up ? 0 : 1;
        wires[arc].Condition = condition;
        queue.Add(Now + lab.Processing.Carrier, new Pending(Happening.Carrier, arc));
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

    private void Happen(in Pending pending)
    {
        var station = pending.What == Happening.Timer ? stations[pending.Subject] : wires[pending.Subject].Receiver;
        switch (pending.What)
        {
            case Happening.Frame:
                if (wires[pending.Subject] is var wire && wire.Generation == pending.Generation)
                {
                    FrameHops++;
                    station.Router?.Receive(Now, wire.Port, pending.Buffer.AsSpan(0, pending.Length));
                }

                pool.Return(pending.Buffer!);
                break;
            case Happening.Timer when station.WakeAt == Now:
                station.WakeAt = TimeSpan.MaxValue;
                station.Router?.Advance(Now);
                break;
            case Happening.Carrier:
                station.Router?.SetCarrier(Now, wires[pending.Subject].Port,
                    wires[pending.Subject].Condition != ArcCondition.Dark);
                break;
        }

        station.Rearm();
    }

    private void Transmit(int arc, ReadOnlySpan<byte> frame)
    {
        Transmitted?.Invoke(Now, arc, frame);
        if (wires[arc] is { Condition: ArcCondition.Up } wire)
        {
            var processing = Ethernet.Type(frame) == EtherType.Mpls ? lab.Processing.Forwarding : lab.Processing.Control;
            queue.Add(Now + wire.Delay + processing,
                new Pending(Happening.Frame, arc, wire.Generation, pool.Copy(frame), frame.Length));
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

        public void Rearm()
        {
            if (Router?.NextDeadline is { } deadline && deadline < WakeAt)
            {
                WakeAt = deadline > network.Now ? deadline : network.Now;
                network.queue.Add(WakeAt, new Pending(Happening.Timer, index));
            }
        }

        public void Transmit(int port, ReadOnlySpan<byte> frame) => network.Transmit(arcs[port], frame);

        public void Deliver(int udpPort, ReadOnlySpan<byte> payload) =>
            network.observer?.Delivered(network.Now, index, udpPort, payload);

        public void Report(RouterEvent routerEvent) => network.reports.Enqueue((network.Now, index, routerEvent));
    }
}
