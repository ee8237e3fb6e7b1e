using Emulator.Daemon.Configuration;
using Emulator.Daemon.Interfaces;
using Emulator.Daemon.Keeping;
using Emulator.Daemon.Linux;
using Emulator.Daemon.Monitoring;
using Emulator.Router;
using Emulator.Router.Runtime;

namespace Emulator.Daemon.Hosting;

/// <summary>
/// The one thread that runs a daemon's router. It sleeps in a single poll on all that can wake it, with the router's next
/// deadline as the timeout, so a frame or a timer reaches the router without passing between threads.
/// </summary>
internal sealed class RouterLoop : HostedRouter, IRouterHost, IDisposable
{
    /// <summary>
    /// After telling its neighbours that it is shutting down, a router still forwards this long,
    /// while head-ends move their traffic away.
    /// </summary>
    private static readonly TimeSpan Linger = TimeSpan.FromMilliseconds(200);

    private static readonly TimeSpan LongestSleep = TimeSpan.FromMilliseconds(100);

    private readonly Mailbox mailbox = new();
    private readonly RouterClock clock = new(Clock.SinceEpoch - Clock.Now);
    private readonly PollEntry[] entries;
    private readonly bool endsWithSupervisor;
    private readonly OverflowWatch overflows;
    private HoldupMeter? holdups;
    private bool isRealTime;
    private bool isForwarding;

    /// <param name="supervisor">The lab that started this daemon. The daemon ends with it, so a lab that is killed leaves none.</param>
    public RouterLoop(DaemonConfig config, EventLog events, DaemonMetrics metrics, SupervisorPipe? supervisor = null)
        : base(config, events, metrics)
    {
        Supervisor = supervisor;
        endsWithSupervisor = supervisor is not null;
        Interfaces = new InterfaceSet(config, this);
        overflows = new OverflowWatch(Interfaces);
        entries = new PollEntry[2 + Interfaces.Descriptors];
        Keeper = BfdKeeper.Start(config);
        clock.Move(Clock.Now, TimeSpan.MaxValue);

        // A restarted router must not repeat the identifiers that it used before the restart.
        Router = new LabelSwitchRouter(config.Router with { Seed = Random.Shared.Next() }, this, Time);
    }

    public override LabelSwitchRouter Router { get; }

    public override TimeSpan Time => clock.Time;

    public InterfaceSet Interfaces { get; }

    public BfdKeeper? Keeper { get; }

    public Memos Memos { get; } = new();

    protected override TimeSpan Now => Clock.Now;

    private Span<PollEntry> PortEntries => entries.AsSpan(2);

    public override void Post(Action work) => mailbox.Post(work);

    public override InterfaceSnapshot Describe(int port) => Interfaces.All[port].Snapshot();

    public override WireConfig WireOf(int port) => Interfaces.All[port].Wire;

    public override void Rewire(int port, WireConfig wire) => Interfaces.Rewire(Interfaces.All[port], wire);

    public override DaemonState State() =>
        base.State() with
        {
            BfdRepeats = Keeper?.CountRepeats() ?? 0,
            IsRealTime = isRealTime,
            RunQueueDelay = holdups?.RunQueueDelay() ?? TimeSpan.Zero,
        };

    /// <summary>Returns when it is stopped, or when the supervisor that started it has gone.</summary>
    public void Run(CancellationToken stop)
    {
        using var urgency = new Urgency(Rank.Router, Config.Daemon.RealTime);
        using var waking = stop.Register(() => Post(() => { }));
        using var meter = holdups = new HoldupMeter();
        isRealTime = urgency.IsPermitted;
        Keeper?.AwaitReadiness();

        // Starting has left more garbage than the router will hold for a long time. This returns its pages to the system.
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        clock.Move(Clock.Now, TimeSpan.MaxValue);
        while (!stop.IsCancellationRequested && (Supervisor is not null || !endsWithSupervisor))
        {
            var asleepAt = Clock.Now;
            var deadline = Clock.Earlier(clock.When(Router.NextDeadline), Probes.NextRound(Router));
            var now = Sleep(urgency, deadline);
            var due = Clock.Earlier(Clock.Earlier(deadline, Interfaces.NextDue(asleepAt)), Supervisor?.NextDue ?? now);
            Turn(now);
            TellSupervisor(meter, Clock.Later(asleepAt, Clock.Earlier(due, now)), now);
        }

        // A supervised lab ends as a whole, and has no traffic to move.
        if (!endsWithSupervisor)
        {
            Leave(urgency);
        }
    }

    public void Transmit(int port, ReadOnlySpan<byte> frame)
    {
        var live = Interfaces.All[port];
        live.Send(Router, frame);
        if (!isForwarding)
        {
            live.Flush();
            Keeper?.Note(live, frame, Router.Monitors[port].Session!);
        }

        Supervisor?.Transmitted(Clock.Now, port, frame);
    }

    public void Dispose()
    {
        Detach();
        Interfaces.Dispose();
        Keeper?.Dispose();
    }

    protected override TimeSpan HeardAt(int port) => Interfaces.All[port].HeardAt;

    private void Leave(Urgency urgency)
    {
        Detach();
        foreach (var link in Router.Area.Interfaces.Where(link => !link.Port.Config.Passive))
        {
            link.SayFarewell();
        }

        for (var until = Clock.Now + Linger; Clock.Now < until; )
        {
            var now = Sleep(urgency, until, takesCommands: false);
            Interfaces.FollowKernel(PortEntries);
            DeliverNotifies(now, router: null);
            DeliverInOrder(now, controlTo: null);
        }
    }

    /// <summary>Sleeps, and then collects all that has arrived by the time that it returns.</summary>
    private TimeSpan Sleep(Urgency urgency, TimeSpan until, bool takesCommands = true)
    {
        entries[0] = new PollEntry(takesCommands ? mailbox.Descriptor : -1);
        entries[1] = new PollEntry(Supervisor?.Descriptor ?? -1);
        var now = Clock.Now;
        until = Clock.Earlier(Clock.Earlier(until, now + LongestSleep), Interfaces.NextDue(now));
        Interfaces.Watch(PortEntries, now, until - now);
        urgency.Sleep(entries, until);
        if (until > now)
        {
            now = Clock.Now;
            Interfaces.LookAtTheRest(PortEntries, now);
        }

        Interfaces.Collect(PortEntries, now);
        if (entries[1].Found != 0)
        {
            Supervisor!.Fill();
        }

        return Clock.Now;
    }

    private void Turn(TimeSpan now)
    {
        if (clock.Move(now, Router.NextDeadline) is { } late)
        {
            Metrics.Lateness.Observe(late.TotalSeconds);
        }

        // Every BFD packet that has arrived reaches the router before any timer runs, so a punctual neighbour never times out.
        while (Interfaces.FirstDue(Lane.Beats, now) is { } port)
        {
            port.Deliver(Lane.Beats, Router, Time - (now - port.NextDue(Lane.Beats)));
        }

        // News of a failure goes next, and with it the switches that it causes.
        if (Interfaces.FollowKernel(PortEntries) | DeliverNotifies(now, Router))
        {
            Router.Advance(Time);
        }

        Supervisor?.Obey(this, now);
        DeliverInOrder(now, Router);
        if (entries[0].Found != 0)
        {
            mailbox.RunAll();
        }

        Router.Advance(Time);
        Probes.Send(Router, now, Time);
        Router.SaveWakeUps();
        Keeper?.Flush();
    }

    private bool DeliverNotifies(TimeSpan now, LabelSwitchRouter? router)
    {
        var any = false;
        for (; Interfaces.FirstDue(Lane.Notify, now) is { } port; any = true)
        {
            port.Deliver(Lane.Notify, router, Time);
        }

        return any;
    }

    /// <summary>
    /// Keeps the order of each link, so that a late router does not obey a PathTear before the packets ahead of it.
    /// </summary>
    private void DeliverInOrder(TimeSpan now, LabelSwitchRouter? controlTo)
    {
        foreach (var port in Interfaces.All)
        {
            for (var room = 2 * LiveInterface.DataBurst; ; port.Deliver(Lane.Control, controlTo, Time))
            {
                isForwarding = true;
                for (; room > 0 && port.NextDue(Lane.Data) <= Clock.Earlier(now, port.NextDue(Lane.Control)); room--)
                {
                    port.Deliver(Lane.Data, Router, Time);
                }

                isForwarding = false;
                if (port.NextDue(Lane.Control) > now)
                {
                    break;
                }
            }
        }

        Interfaces.Flush();
    }

    private void TellSupervisor(HoldupMeter meter, TimeSpan due, TimeSpan woke)
    {
        if (Supervisor is not { IsClosed: false } supervisor)
        {
            Detach();
            return;
        }

        if (meter.Measure(due, woke) is { } holdup)
        {
            supervisor.HeldUp(holdup);
        }

        overflows.Look(woke, supervisor);

        supervisor.EndTurn();
    }
}
