using System.Diagnostics;
using Emulator.Experiments.Judging;
using Emulator.Experiments.Outcomes;
using Emulator.Experiments.Probing;
using Emulator.Experiments.Running;
using Emulator.Labs;
using Emulator.Model;
using Emulator.Router.Runtime;

namespace Emulator.Simulation.Benchmarking;

/// <summary>What one stage of a run cost this machine.</summary>
/// <param name="Live">The bytes of heap still in use after it.</param>
internal sealed record Stage(
    string Name,
    TimeSpan Simulated,
    TimeSpan Wall,
    TimeSpan Cpu,
    long FrameHops,
    long Allocated,
    long Live
);

/// <summary>Times the emulator itself on one lab. Stages come in pairs where growth matters, since only ratios repeat.</summary>
internal sealed class Bench(Lab lab, Action<Stage> report, CancellationToken stop)
{
    private const int PacketsToForward = 3_000_000;
    private const int PacketsInFlight = 2000;

    private static readonly TimeSpan Idle = TimeSpan.FromSeconds(2);

    private VirtualNetwork network = new(lab);

    /// <summary>Returns what the run broke.</summary>
    public IReadOnlyList<Violation> Run()
    {
        Settle("settle a tenth of the tunnels", lab with { Tunnels = [.. lab.Tunnels.Where((_, index) => index % 10 == 0)] });
        network = new VirtualNetwork(lab);
        var run = Settle("settle", lab);
        if (!run.IsSettled)
        {
            return run.Conclude().Violations;
        }

        var busiest = Arc.Link(run.Settled.Plan.Working.Index().MaxBy(arc => arc.Item).Index);
        var failure = Failure.OfLink(lab.Network, busiest);
        var result = Time("fail the busiest link, and come to rest", () =>
            run.Finish([new FailEvent(TimeSpan.FromSeconds(1), Targets.Of(failure, lab.Network), failure)])
        );
        Time("idle", () => Pass(Idle));
        Time("idle ten times as long", () => Pass(10 * Idle));

        // The first round fills the pools and the queues.
        var tunnels = run.Session.Tunnels.Where(tunnel => tunnel.Route is not null).ToArray();
        Forward(tunnels, PacketsToForward / 10);
        Time("forward", () => Forward(tunnels, PacketsToForward));
        return result.Violations;
    }

    private LabRun Settle(string name, Lab some) => Time(name, () => new LabRun(new LabSession(some, network) { Stop = stop }));

    private bool Pass(TimeSpan time)
    {
        stop.ThrowIfCancellationRequested();
        network.RunUntil(network.Now + time, Sink.Instance);
        return true;
    }

    /// <summary>Sends packets into the tunnels in turn, so fast that the control plane's frames are a small part.</summary>
    private bool Forward(LabTunnel[] tunnels, int packets)
    {
        Span<byte> packet = stackalloc byte[ProbePacket.Length];
        ProbePacket.Write(packet, Addressing.RouterId(0), 0, 0);
        for (var sent = 0; sent < packets && tunnels.Length > 0; sent++)
        {
            var tunnel = tunnels[sent % tunnels.Length];
            network.Inject(tunnel.Tunnel.From, tunnel.Id, packet);
            if (sent % PacketsInFlight == 0)
            {
                Pass(TimeSpan.FromMilliseconds(1));
            }
        }

        return Pass(TimeSpan.FromMilliseconds(100));
    }

    private T Time<T>(string name, Func<T> stage)
    {
        var simulated = network.Now;
        var hops = network.FrameHops;
        var cpu = Environment.CpuUsage.TotalTime;
        var allocated = GC.GetAllocatedBytesForCurrentThread();
        var started = Stopwatch.GetTimestamp();
        var outcome = stage();
        (allocated, var wall) = (GC.GetAllocatedBytesForCurrentThread() - allocated, Stopwatch.GetElapsedTime(started));
        report(
            new Stage(
                name,
                network.Now - simulated,
                wall,
                Environment.CpuUsage.TotalTime - cpu,
                network.FrameHops - hops,
                allocated,
                GC.GetTotalMemory(forceFullCollection: true)
            )
        );
        return outcome;
    }

    private sealed class Sink : ILabObserver
    {
        public static Sink Instance { get; } = new();

        public void Reported(TimeSpan at, int router, RouterEvent routerEvent) { }

        public void Delivered(TimeSpan at, int router, int udpPort, ReadOnlySpan<byte> payload) { }
    }
}
