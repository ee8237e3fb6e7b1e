using Emulator.Daemon.Configuration;
using Emulator.Daemon.Interfaces;
using Emulator.Daemon.Monitoring;
using Emulator.Daemon.Records;
using Emulator.Router;
using Emulator.Router.Inspection;
using Emulator.Router.Runtime;

namespace Emulator.Daemon.Hosting;

/// <summary>
/// A running router as its API, its metrics and a supervising lab see it, whether it is a daemon's or one of a paced lab's many.
/// It belongs to the router's thread. Other threads reach it through <see cref="Post"/> and <see cref="Ask"/>.
/// </summary>
internal abstract class HostedRouter : IRouterThread
{
    /// <summary>The latest events that say where tunnels run, for a lab that attaches later.</summary>
    private readonly Dictionary<(Type Kind, object Subject), RouterEvent> routeNews = [];

    protected HostedRouter(DaemonConfig config, EventLog events, DaemonMetrics metrics)
    {
        Config = config;
        Events = events;
        Metrics = metrics;
        Probes = new ProbeSender(config.Daemon.ProbeInterval);
        Outages = new OutageMeter(Report);
    }

    public DaemonConfig Config { get; }

    public EventLog Events { get; }

    public DaemonMetrics Metrics { get; }

    public ProbeSender Probes { get; }

    public OutageMeter Outages { get; }

    public SupervisorPipe? Supervisor { get; protected set; }

    public abstract LabelSwitchRouter Router { get; }

    /// <summary>By the router's own clock.</summary>
    public abstract TimeSpan Time { get; }

    /// <summary>The moment on the machine's clock at which the router's present work counts as done.</summary>
    protected abstract TimeSpan Now { get; }

    public abstract void Post(Action work);

    public Task<T> Ask<T>(Func<T> question) => Mailbox.Ask(Post, question);

    public abstract InterfaceSnapshot Describe(int port);

    public InterfaceSnapshot[] DescribePorts() => [.. Enumerable.Range(0, Config.Wires.Count).Select(Describe)];

    public abstract WireConfig WireOf(int port);

    public abstract void Rewire(int port, WireConfig wire);

    public virtual DaemonState State() => new(RouterSnapshot.Of(Router), DescribePorts(), Probes.Sent, Outages.Received);

    /// <summary>Lets a lab watch and drive the router from now on, in place of any that did before.</summary>
    public void Attach(SupervisorPipe supervisor)
    {
        Detach();
        Supervisor = supervisor;
        foreach (var news in routeNews.Values)
        {
            supervisor.Reported(Now, news);
        }
    }

    public void Deliver(int udpPort, ReadOnlySpan<byte> payload)
    {
        if (udpPort == Probe.Port)
        {
            Outages.Receive(Now, payload);
        }
        else
        {
            Supervisor?.Delivered(Now, udpPort, payload);
        }
    }

    public void Report(RouterEvent routerEvent)
    {
        var now = Now;

        // A neighbour that says itself that the session is down has not been silent.
        if (
            routerEvent is AdjacencyDown { DetectedBy: Detector.Bfd, Port: var port }
            && now - HeardAt(port) is var silence
            && silence > Router.Monitors[port].Settings?.Interval
        )
        {
            Events.Add(now, new SilenceDetected(port, silence));
        }

        if (RouteSubject(routerEvent) is { } subject)
        {
            routeNews[(routerEvent.GetType(), subject)] = routerEvent;
        }

        Events.Add(now, routerEvent);
        Supervisor?.Reported(now, routerEvent);
    }

    /// <summary>When the last control frame came in by a port, on the machine's clock.</summary>
    protected abstract TimeSpan HeardAt(int port);

    protected void Detach()
    {
        Supervisor?.Close();
        Supervisor = null;
    }

    private static object? RouteSubject(RouterEvent routerEvent) =>
        routerEvent switch
        {
            TrafficMoved moved => moved.Tunnel,
            LspEstablished { Role: LspRole.Working } established => established.Tunnel,
            IntraPathSelected selected => selected.Name,
            TailExpanded expanded => (expanded.Tunnel, expanded.Role),
            _ => null,
        };
}
