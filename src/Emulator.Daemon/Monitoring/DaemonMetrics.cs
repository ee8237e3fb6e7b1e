using Emulator.Daemon.Configuration;
using Emulator.Daemon.Interfaces;
using Emulator.Daemon.Records;
using Emulator.Router.Inspection;
using Emulator.Router.Ospf;
using Emulator.Wire.Bfd;
using Prometheus;

namespace Emulator.Daemon.Monitoring;

/// <summary>What the router's thread hands to a scrape.</summary>
internal sealed record DaemonState(RouterSnapshot Router, InterfaceSnapshot[] Ports, long ProbesSent, long ProbesReceived)
{
    public long BfdRepeats { get; init; }

    public bool IsRealTime { get; init; }

    public TimeSpan RunQueueDelay { get; init; }

    /// <summary>Null for a daemon.</summary>
    public Pace? Pace { get; init; }
}

/// <summary>
/// A router's <c>/metrics</c>. Every label's values come from the configuration or from a fixed list, never from the network.
/// </summary>
internal sealed class DaemonMetrics : IDisposable
{
    /// <summary>Further tunnels show only in <c>mplsemu_tunnels</c>.</summary>
    public const int MostTunnelSeries = 500;

    private static readonly double[] LatenessBuckets = [0.00005, 0.0001, 0.00025, 0.0005, 0.001, 0.0025, 0.005, 0.01, 0.1, 1];

    private readonly CollectorRegistry registry = Metrics.NewCustomRegistry();
    private readonly SemaphoreSlim scraping = new(1);
    private readonly MetricFactory factory;
    private readonly string[] links;
    private readonly bool[] passive;

    public DaemonMetrics(DaemonConfig config)
    {
        registry.SetStaticLabels(new Dictionary<string, string> { ["router"] = config.Router.Name });
        factory = Metrics.WithCustomRegistry(registry);
        links = [.. config.Router.Interfaces.Zip(config.Wires, (port, wire) => wire.Link ?? port.Name)];
        passive = [.. config.Router.Interfaces.Select(port => port.Passive)];
        Events = new EventMetrics(factory);
        Lateness = factory.CreateHistogram(
            "mplsemu_timer_lateness_seconds",
            "How long after its deadline a timer of the router ran.",
            new HistogramConfiguration { Buckets = LatenessBuckets }
        );
    }

    public EventMetrics Events { get; }

    public Histogram Lateness { get; }

    public async Task<byte[]> ScrapeAsync(Func<Task<DaemonState>> ask, CancellationToken stop)
    {
        await scraping.WaitAsync(stop);
        try
        {
            var state = await ask().WaitAsync(stop);
            Tunnels(state.Router);
            Links(state.Router, state.Ports);
            Totals(state);
            Timekeeping(state);
            using var text = new MemoryStream();
            await registry.CollectAndExportAsTextAsync(text, stop);
            return text.ToArray();
        }
        finally
        {
            scraping.Release();
        }
    }

    public void Dispose() => scraping.Dispose();

    private static double Flag(bool isSet) => isSet ? 1 : 0;

    private static string Word(Enum member) => Dialect.Word($"{member}");

    private void Tunnels(RouterSnapshot router)
    {
        var listed = router.Tunnels.OrderBy(tunnel => tunnel.Id).Take(MostTunnelSeries).ToList();
        Gauges(
            "tunnel_up",
            "Whether the tunnel has a way out of its head-end.",
            "tunnel",
            listed.Select(tunnel => (tunnel.Name, Flag(tunnel.IsUp())))
        );
        Gauges(
            "tunnel_protected",
            "Whether the head-end holds a backup for the tunnel.",
            "tunnel",
            listed.Select(tunnel => (tunnel.Name, Flag(router.HasBackup(tunnel))))
        );
        var states = router.Tunnels.ToLookup(tunnel =>
            !tunnel.IsUp() ? "down"
            : router.HasBackup(tunnel) ? "protected"
            : "unprotected"
        );
        Gauges(
            "tunnels",
            "The tunnels that begin here.",
            "state",
            ((string[])["down", "unprotected", "protected"]).Select(state => (state, (double)states[state].Count()))
        );
        Gauges("next_hops", "Primary next hops of node SIDs, by whether they have a repair.", "state", router.RepairCounts());
        factory.CreateGauge("mplsemu_lsps", "The LSPs that begin, pass or end here.").Set(router.Lsps.Count);
        factory.CreateGauge("mplsemu_lsas", "The LSAs in the database.").Set(router.Database.Count);
    }

    private void Links(RouterSnapshot router, InterfaceSnapshot[] ports)
    {
        ByLink("link_up", "Whether the interface is there and has carrier.", port => Flag(router.Ports[port].Carrier));
        ByLink("link_mtu_mismatch", "Whether the interface's MTU is less than the configuration needs.", port =>
            Flag(ports[port].KernelMtu < ports[port].NeededMtu)
        );
        ByLink("link_working_bits_per_second", "Booked for working LSPs.", port => router.Ports[port].Working);
        ByLink("link_spare_bits_per_second", "Reserved for backups.", port => router.Ports[port].Spare);
        ByLink("link_capacity_bits_per_second", "What may be booked; absent where unlimited.", port =>
            router.Ports[port].Capacity
        );
        ByLink("neighbour_up", "Whether OSPF is Full; absent towards hosts.", port =>
            passive[port] ? null : Flag(router.Ports[port].State == NeighbourState.Full)
        );
        ByLink("bfd_up", "Whether the link's BFD session is Up.", port =>
            router.Ports[port].Bfd is { } bfd ? Flag(bfd.State == BfdState.Up) : null
        );
        Counters(
            "frames_received_total",
            "Frames that arrived.",
            "link",
            links.Zip(ports, (link, port) => (link, port.Received))
        );
        Counters("frames_sent_total", "Frames that left.", "link", links.Zip(ports, (link, port) => (link, port.Sent)));

        void ByLink(string name, string help, Func<int, double?> value) =>
            Gauges(
                name,
                help,
                "link",
                links.Index().Where(link => value(link.Index) is not null).Select(link => (link.Item, value(link.Index)!.Value))
            );
    }

    private void Totals(DaemonState state)
    {
        var router = state.Router;
        Counters(
            "control_messages_total",
            "Control messages sent.",
            "protocol",
            router.Sent.Select(sent => (Word(sent.Key), sent.Value.Messages))
        );
        Counters(
            "control_bytes_total",
            "Their bytes, as Ethernet frames.",
            "protocol",
            router.Sent.Select(sent => (Word(sent.Key), sent.Value.Bytes))
        );
        Counters(
            "drops_total",
            "Frames dropped, by the router or on its interfaces.",
            "reason",
            router
                .Drops.Select(drop => (Word(drop.Key), drop.Value))
                .Concat(Enum.GetValues<WireDrop>().Select(why => (Word(why), state.Ports.Sum(port => port.Drops[why]))))
        );
        factory
            .CreateCounter("mplsemu_probes_sent_total", "Probes sent down the tunnels that begin here.")
            .IncTo(state.ProbesSent);
        factory.CreateCounter("mplsemu_probes_received_total", "Probes that arrived here.").IncTo(state.ProbesReceived);
        factory
            .CreateCounter("mplsemu_bfd_repeats_total", "BFD packets that were sent for the router while it was late.")
            .IncTo(state.BfdRepeats);
        factory
            .CreateGauge("mplsemu_real_time", "Whether the router's thread may have a real-time priority.")
            .Set(Flag(state.IsRealTime));
        factory.CreateGauge("process_resident_memory_bytes", "Resident memory.").Set(Environment.WorkingSet);
        factory
            .CreateCounter("process_cpu_seconds_total", "User and system time.")
            .IncTo(Environment.CpuUsage.TotalTime.TotalSeconds);
    }

    private void Timekeeping(DaemonState state)
    {
        factory
            .CreateCounter("mplsemu_run_queue_delay_seconds_total", "Time for which the router's thread waited for a processor.")
            .IncTo(state.RunQueueDelay.TotalSeconds);
        factory
            .CreateGauge("mplsemu_paced_lag_seconds", "How far a paced lab is behind the wall clock.")
            .Set(state.Pace?.Lag.TotalSeconds ?? 0);
        factory
            .CreateCounter("mplsemu_paced_slip_seconds_total", "Time that a paced lab has given up making good.")
            .IncTo(state.Pace?.Slipped.TotalSeconds ?? 0);
    }

    /// <summary>Series that are no longer listed are removed.</summary>
    private void Gauges(string name, string help, string label, IEnumerable<(string Label, double Value)> series)
    {
        var gauge = factory.CreateGauge($"mplsemu_{name}", help, label);
        gauge.GetAllLabelValues().ToList().ForEach(gauge.RemoveLabelled);
        foreach (var (text, value) in series)
        {
            gauge.WithLabels(text).Set(value);
        }
    }

    private void Counters(string name, string help, string label, IEnumerable<(string Label, long Value)> series)
    {
        var counter = factory.CreateCounter($"mplsemu_{name}", help, label);
        foreach (var (text, value) in series)
        {
            counter.WithLabels(text).IncTo(value);
        }
    }
}
