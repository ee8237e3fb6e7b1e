using System.Collections.Concurrent;
using Emulator.Daemon.Configuration;
using Emulator.Daemon.Interfaces;
using Emulator.Daemon.Keeping;
using Emulator.Daemon.Linux;
using Emulator.Daemon.Monitoring;
using Emulator.Daemon.Records;
using Emulator.Router;
using Emulator.Router.Inspection;
using Emulator.Router.Runtime;

namespace Emulator.Daemon.Hosting;

/// <summary>
/// The one thread that runs the router. It sleeps in a single poll on all that can wake it, with the router's next deadline as
/// the timeout, so a frame or a timer reaches the router without passing between threads.
/// </summary>
internal sealed class RouterLoop : IRouterHost, IRouterThread, IDisposable
{
    /// <summary>
    /// After telling its neighbours that it is shutting down, a router still forwards this long,
    /// while head-ends move their traffic away.
    /// </summary>
    private static readonly TimeSpan Linger = TimeSpan.FromMilliseconds(200);
    private static readonly TimeSpan LongestSleep = TimeSpan.FromMilliseconds(100);

    private readonly ConcurrentQueue<Action> posted = [];
    private readonly int doorbell = Libc.Checked(Libc.EventDescriptor(0, Libc.NonBlocking | Libc.CloseOnExec), "make an eventfd");
    private readonly RouterClock clock = new(Clock.SinceEpoch - Clock.Now);
    private readonly DaemonConfig config;
    private readonly EventLog events;
    private readonly TimerLateness lateness;
    private readonly SupervisorPipe? supervisor;
    private bool isForwarding;

    public RouterLoop(DaemonConfig config, EventLog events, TimerLateness lateness, SupervisorPipe? supervisor = null)
    {
        this.config = config;
        this.events = events;
        this.lateness = lateness;
        this.supervisor = supervisor;
        Interfaces = new InterfaceSet(config, this);
        Keeper = BfdKeeper.Start(config);
        Probes = new ProbeSender(config.Daemon.ProbeInterval);
        Outages = new OutageMeter(Report);
        clock.Move(Clock.Now, TimeSpan.MaxValue);

        // A restarted router must not repeat the identifiers that it used before the restart.
        Router = new LabelSwitchRouter(config.Router with { Seed = Random.Shared.Next() }, this, Time);
    }

    // These belong to the router's thread. Other threads reach them through Post and Ask.
    public LabelSwitchRouter Router { get; }

    public TimeSpan Time => clock.Time;

    public InterfaceSet Interfaces { get; }

    public BfdKeeper? Keeper { get; }

    public ProbeSender Probes { get; }

    public OutageMeter Outages { get; }

    public bool IsRealTime { get; private set; }

    public Memos Memos { get; } = new();

    public void Post(Action work)
    {
        posted.Enqueue(work);
        Libc.Write(doorbell, BitConverter.GetBytes(1L));
    }

    public Task<T> Ask<T>(Func<T> question)
    {
        var answer = new TaskCompletionSource<T>(TaskCreationOptions.RunContinuationsAsynchronously);
        Post(() => answer.SetResult(question()));
        return answer.Task;
    }

    public DaemonState State() =>
        new(
            RouterSnapshot.Of(Router),
            Array.ConvertAll(Interfaces.All, port => port.Snapshot()),
            Probes.Sent,
            Outages.Received,
            Keeper?.CountRepeats() ?? 0,
            IsRealTime
        );

    /// <summary>Returns when it is stopped, or when its supervisor has gone.</summary>
    public void Run(CancellationToken stop)
    {
        using var urgency = new Urgency(Rank.Router, config.Daemon.RealTime);
        using var waking = stop.Register(() => Post(() => { }));
        IsRealTime = urgency.IsPermitted;
        Keeper?.AwaitReadiness();
        clock.Move(Clock.Now, TimeSpan.MaxValue);
        var entries = new PollEntry[2 + Interfaces.Descriptors];
        while (!stop.IsCancellationRequested && supervisor?.IsClosed != true)
        {
            Sleep(urgency, entries, Clock.Earlier(clock.When(Router.NextDeadline), Probes.NextRound(Router)));
            Turn(entries);
        }

        // A supervised lab ends as a whole, and has no traffic to move.
        if (supervisor is null)
        {
            Leave(urgency, entries);
        }
    }

    public void Transmit(int port, ReadOnlySpan<byte> frame)
    {
        Interfaces.All[port].Send(frame, mayWait: isForwarding);
        Keeper?.Note(Interfaces.All[port], frame, Router.Monitors[port].Session!);
        supervisor?.Transmitted(port, frame);
    }

    public void Deliver(int udpPort, ReadOnlySpan<byte> payload)
    {
        if (udpPort == Probe.Port)
        {
            Outages.Receive(Clock.Now, payload);
        }
        else
        {
            supervisor?.Delivered(udpPort, payload);
        }
    }

    public void Report(RouterEvent routerEvent)
    {
        var now = Clock.Now;

        // A neighbour that says itself that the session is down has not been silent.
        if (
            routerEvent is AdjacencyDown { DetectedBy: Detector.Bfd, Port: var port }
            && now - Interfaces.All[port].HeardAt is var silence
            && silence > Router.Monitors[port].Settings?.Interval
        )
        {
            events.Add(now, new SilenceDetected(port, silence));
        }

        events.Add(now, routerEvent);
        supervisor?.Reported(now, routerEvent);
    }

    public void Dispose()
    {
        // The eventfd stays open: a late request may still write to it, and its descriptor must not have been reused by then.
        Interfaces.Dispose();
        Keeper?.Dispose();
    }

    private void Leave(Urgency urgency, PollEntry[] entries)
    {
        foreach (var link in Router.Area.Interfaces.Where(link => !link.Port.Config.Passive))
        {
            link.SayFarewell();
        }

        for (var until = Clock.Now + Linger; Clock.Now < until; )
        {
            Sleep(urgency, entries, until, takesCommands: false);
            Deliver(entries, Clock.Now, control: false);
        }
    }

    private void Sleep(Urgency urgency, PollEntry[] entries, TimeSpan until, bool takesCommands = true)
    {
        entries[0] = new PollEntry(takesCommands ? doorbell : -1);
        entries[1] = new PollEntry(takesCommands && supervisor is not null ? SupervisorPipe.Input : -1);
        var now = Clock.Now;
        until = Clock.Earlier(Clock.Earlier(until, now + LongestSleep), Interfaces.NextDue(now));
        var isAnyLeftOut = Interfaces.Watch(entries.AsSpan(2), now, until - now);
        urgency.Sleep(entries, until);
        if (isAnyLeftOut)
        {
            Interfaces.Watch(entries.AsSpan(2), Clock.Now, TimeSpan.Zero);
            Libc.Poll(entries, TimeSpan.Zero);
        }
    }

    private void Turn(PollEntry[] entries)
    {
        // Every frame that has arrived by now reaches the router before its timers run, so a punctual neighbour never times out.
        var now = Clock.Now;
        if (clock.Move(now, Router.NextDeadline) is { } late)
        {
            lateness.Observe(late);
        }

        Deliver(entries, now, control: true);
        if (entries[0].Found != 0)
        {
            Libc.Read(doorbell, stackalloc byte[sizeof(long)]);
            while (posted.TryDequeue(out var work))
            {
                work();
            }
        }

        if (entries[1].Found != 0)
        {
            supervisor!.Obey(this);
        }

        Router.Advance(Time);
        Probes.Send(Router, now, Time);
        supervisor?.EndTurn();
    }

    private void Deliver(PollEntry[] entries, TimeSpan now, bool control)
    {
        Interfaces.Collect(entries.AsSpan(2), now);
        foreach (var port in Interfaces.All)
        {
            port.DeliverControl(control ? Router : null, now, Time);
        }

        isForwarding = true;
        foreach (var port in Interfaces.All)
        {
            port.DeliverData(Router, now, Time);
        }

        isForwarding = false;
        Array.ForEach(Interfaces.All, port => port.Flush());
    }
}
