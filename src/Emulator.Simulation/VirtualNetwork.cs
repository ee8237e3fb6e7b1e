using Emulator.Experiments.Outcomes;
using Emulator.Experiments.Running;
using Emulator.Labs;
using Emulator.Model;
using Emulator.Router;
using Emulator.Router.Configuration;
using Emulator.Router.Inspection;
using Emulator.Router.Runtime;

namespace Emulator.Simulation;

/// <summary>Sees every frame as a router puts it on an arc, whether or not it will arrive.</summary>
internal delegate void FrameTap(TimeSpan at, int arc, ReadOnlySpan<byte> frame);

/// <summary>Routers joined by in-memory links that carry real Ethernet frames, under a discrete-event clock.</summary>
internal sealed class VirtualNetwork : ILabNetwork
{
    private readonly Lab lab;
    private readonly Station[] stations;
    private readonly Wires wires;
    private readonly UnpaidWork? unpaid;
    private readonly EventQueue eventQueue = new();
    private readonly Queue<(TimeSpan At, int Router, RouterEvent Event)> reports = [];
    private readonly int firstStation;
    private ILabObserver? observer;

    public VirtualNetwork(Lab lab)
    {
        this.lab = lab;
        var network = lab.Network;
        var addressing = new Addressing(lab);
        stations =
        [
            .. Enumerable
                .Range(0, network.Routers.Count)
                .Select(router => new Station(this, router, [.. network.Leaving(router)])),
        ];
        wires = new Wires(lab, addressing, stations, eventQueue);
        firstStation = Wires.ChannelCount(network);
        unpaid = lab.Processing.IsQueued ? null : new UnpaidWork(addressing, stations);
    }

    public event FrameTap? Transmitted;

    /// <summary>An arc has been set, and is up or is not.</summary>
    public event Action<TimeSpan, int, bool>? ArcSet;

    /// <summary>The clock is about to move on to this time, so the routers' state is final for every moment before it.</summary>
    public event Action<TimeSpan>? Advancing;

    /// <summary>In the queued model, this router has finished a job, which may have changed its tables.</summary>
    public event Action<int>? Worked;

    public string Mode => "virtual";

    public TimeSpan Now { get; private set; }

    public TimeSpan Slack => TimeSpan.Zero;

    public bool ShowsTables => true;

    public bool MaySkipTime => true;

    /// <summary>Frames that have crossed a link.</summary>
    public long FrameHops => wires.FrameHops;

    public long QueueDrops => stations.Sum(station => station.QueueDrops);

    /// <summary>What its routers would each compute from the same bytes.</summary>
    public Memos Memos { get; } = new();

    /// <summary>Null unless the lab is paced.</summary>
    public IOutside? Outside { get; init; }

    /// <summary>Nothing happens before then, unless the network is called.</summary>
    public TimeSpan NextEventAt => eventQueue.NextAt();

    /// <summary>Call it after giving a router an input directly, which may have set a timer.</summary>
    public void Rearm(int router) => stations[router].Rearm();

    /// <summary>For observers that check or show a router's inside. Null while it is down.</summary>
    public LabelSwitchRouter? Router(int router) => stations[router].Router;

    public void RunUntil(TimeSpan time, ILabObserver observer)
    {
        this.observer = observer;
        Tell();
        while (eventQueue.TryTake(time, out var at, out var source))
        {
            AdvanceTo(at);
            if (source >= firstStation && source - firstStation < stations.Length)
            {
                stations[source - firstStation].Wake();
            }
            else
            {
                wires.Deliver(Now, source);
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
                Costs = lab.Processing.At(lab.Network.Routers[router]),
                OwnScheme = lab.OwnScheme,
            },
            station,
            Now
        );
        station.Router.Processor.Work.Finished += () => Worked?.Invoke(router);
        station.Router.TableWriter.Work.Finished += () => Worked?.Invoke(router);
        station.Rearm();
        foreach (var arc in station.Arcs.Where(arc => Outside?.Owns(Arc.Link(arc)) != true))
        {
            wires.ShowCarrier(Now, Arc.Reverse(arc));
        }

        foreach (
            var (arc, ledger) in station
                .Arcs.Zip(station.Router.Ledgers)
                .Where(each => lab.Network.ReservableOf(each.First) is not null)
        )
        {
            ledger.Changed += () => observer?.Booked(arc, ledger.Working + ledger.Spare);
        }
    }

    public void Disturb(MessageFault fault) => wires.Disturb(Now, fault);

    public IEnumerable<Caveat> Caveats(IReadOnlyList<(TimeSpan At, EventResult Outcome)> events) => unpaid?.Caveats(events) ?? [];

    public void Crash(int router) => stations[router].Router = null;

    public void Set(int arc, ArcCondition condition)
    {
        wires.Set(Now, arc, condition);
        ArcSet?.Invoke(Now, arc, condition == ArcCondition.Up);
    }

    public void ConfigureTunnel(int router, TunnelConfig tunnel)
    {
        Router(router)?.ConfigureTunnel(Now, tunnel);
        stations[router].Rearm();
    }

    public void Reoptimise(int router, ushort id)
    {
        Router(router)?.Reoptimise(Now, id);
        stations[router].Rearm();
    }

    public void ConfigureInterface(int router, int port, InterfaceValues values)
    {
        Router(router)?.ConfigureInterface(Now, port, values);
        stations[router].Rearm();
    }

    public void Drain(int router, bool drained)
    {
        Router(router)?.Drain(Now, drained);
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

    public IForwardingTables? Watch(int router, Action<TableEntry> changed) =>
        Router(router) is { } up ? new WatchedTables(up, changed) : null;

    // What the stations call.
    internal void WakeAt(TimeSpan time, int router) => eventQueue.Add(time, firstStation + router);

    internal void Transmit(int arc, ReadOnlySpan<byte> frame)
    {
        Transmitted?.Invoke(Now, arc, frame);
        wires.Transmit(Now, arc, frame);
    }

    internal void Deliver(int router, int udpPort, ReadOnlySpan<byte> payload) =>
        observer?.Delivered(Now, router, udpPort, payload);

    internal void Report(int router, RouterEvent routerEvent) => reports.Enqueue((Now, router, routerEvent));

    private void AdvanceTo(TimeSpan time)
    {
        if (time > Now)
        {
            observer?.Advancing();
            Advancing?.Invoke(time);
            Now = time;
        }
    }

    /// <summary>
    /// Events are passed on between a router's inputs, so that an observer never sees one in the middle of a change.
    /// </summary>
    private void Tell()
    {
        while (reports.TryDequeue(out var report))
        {
            unpaid?.Hear(report.At, report.Router, report.Event);
            observer!.Reported(report.At, report.Router, report.Event);
        }
    }
}
