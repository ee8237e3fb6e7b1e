using Emulator.Router;
using Emulator.Router.Configuration;
using Emulator.Router.Runtime;
using Emulator.Wire;

namespace Emulator.Tests.Router.Bench;

/// <summary>
/// One router and no network: frames go in, frames and events come out, and the test moves the clock. Each of its three ports
/// leads to a <see cref="ScriptedNeighbour"/>, on a /24 so that a test can attach more.
/// </summary>
internal sealed class RouterBench : IRouterHost
{
    /// <summary>Above the id of <see cref="West"/>, and below those of the other two.</summary>
    public static readonly Ipv4 RouterId = Ipv4.Parse("10.255.0.2");

    private readonly List<ScriptedNeighbour> neighbours = [];
    private readonly Queue<(int Port, byte[] Frame)> leaving = [];

    /// <param name="settings">By default the usual ones, without BFD.</param>
    /// <param name="port">Changes each interface.</param>
    public RouterBench(RouterSettings? settings = null, Func<InterfaceConfig, InterfaceConfig>? port = null)
    {
        var interfaces = Enumerable
            .Range(0, 3)
            .Select(index => new InterfaceConfig(
                $"eth{index + 1}",
                new Ipv4Prefix(Ipv4.Parse($"10.0.{index}.2"), 24),
                new Mac(0x0200_0000_0000UL + (ulong)index)
            )
            {
                Capacity = 100_000_000,
            })
            .Select(port ?? (each => each));
        var config = new RouterConfig("R", RouterId, [.. interfaces]) { Settings = settings ?? Quiet, FirstLabel = 1000 };
        Router = new LabelSwitchRouter(config, this, TimeSpan.Zero);
        West = Attach(0, "10.0.0.1", "10.255.0.1");
        East = Attach(1, "10.0.1.3", "10.255.0.3");
        North = Attach(2, "10.0.2.4", "10.255.0.4");
        neighbours.ForEach(neighbour => SetCarrier(neighbour.Port, true));
    }

    /// <summary>The usual settings, without BFD.</summary>
    public static RouterSettings Quiet { get; } = new() { Detection = new() { Bfd = null } };

    public LabelSwitchRouter Router { get; }

    public ScriptedNeighbour West { get; }

    public ScriptedNeighbour East { get; }

    public ScriptedNeighbour North { get; }

    public TimeSpan Now { get; private set; }

    public List<RouterEvent> Events { get; } = [];

    /// <summary>The neighbours' alarms.</summary>
    public Timers Timers { get; } = new();

    /// <summary>A bench whose three adjacencies are Full, and whose neighbours have forgotten how that came about.</summary>
    public static RouterBench Adjacent(RouterSettings? settings = null, Func<InterfaceConfig, InterfaceConfig>? port = null)
    {
        var bench = new RouterBench(settings, port);
        bench.neighbours.ForEach(neighbour => neighbour.BecomeAdjacent());
        bench.Wait(2000);
        bench.neighbours.ForEach(neighbour => neighbour.Heard.Clear());
        return bench;
    }

    public ScriptedNeighbour Attach(int port, string address, string routerId)
    {
        neighbours.Add(new ScriptedNeighbour(this, port, Ipv4.Parse(address), Ipv4.Parse(routerId)));
        return neighbours[^1];
    }

    public void SetCarrier(int port, bool carrier)
    {
        Router.SetCarrier(Now, port, carrier);
        Wait(0);
    }

    /// <summary>Hands the router a frame, and lets it do all that takes no time.</summary>
    public void Receive(int port, byte[] frame)
    {
        Router.Receive(Now, port, frame);
        Wait(0);
    }

    public void Wait(double milliseconds)
    {
        var until = Now + TimeSpan.FromMilliseconds(milliseconds);
        while (true)
        {
            while (leaving.TryDequeue(out var sent))
            {
                neighbours.FindAll(neighbour => neighbour.Port == sent.Port).ForEach(neighbour => neighbour.Hear(sent.Frame));
            }

            var next = new[] { Router.NextDeadline, Timers.NextDeadline }.Min();
            Now = new[] { Now, next < until ? next : until }.Max();
            Timers.Set(Now);
            if (next > until)
            {
                return;
            }

            Router.Advance(Now);
            Timers.Advance();
        }
    }

    void IRouterHost.Transmit(int port, ReadOnlySpan<byte> frame) => leaving.Enqueue((port, frame.ToArray()));

    void IRouterHost.Deliver(int udpPort, ReadOnlySpan<byte> payload) { }

    void IRouterHost.Report(RouterEvent routerEvent) => Events.Add(routerEvent);
}
