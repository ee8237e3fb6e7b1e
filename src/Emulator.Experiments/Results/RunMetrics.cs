using System.Text;
using Emulator.Labs.Keys;
using Emulator.Model;
using Emulator.Router.Inspection;
using Prometheus;

namespace Emulator.Experiments.Results;

/// <summary>A finished run in Prometheus' text format. Gauges show the network at rest after the last event.</summary>
internal static class RunMetrics
{
    private static readonly double[] Buckets = [0.001, 0.002, 0.005, 0.01, 0.02, 0.03, 0.05, 0.1, 0.2, 0.5, 1, 5];

    public static string Text(RunResult result)
    {
        var registry = Metrics.NewCustomRegistry();
        var factory = Metrics.WithCustomRegistry(registry);
        Outages(factory, result);
        Findings(factory, result);
        State(factory, result);
        using var text = new MemoryStream();
        registry.CollectAndExportAsTextAsync(text).GetAwaiter().GetResult();
        return Sorted(Encoding.UTF8.GetString(text.ToArray()));
    }

    private static void Outages(MetricFactory factory, RunResult result)
    {
        var whole = factory.CreateHistogram(
            "mplsemu_restoration_seconds",
            "Outages of tunnels that were restored, from lost probes.",
            new HistogramConfiguration { Buckets = Buckets }
        );
        var phases = factory.CreateHistogram(
            "mplsemu_restoration_phase_seconds",
            "Phases of those outages: up to the switch from the routers' events, and after it from lost probes.",
            ["phase"],
            new HistogramConfiguration { Buckets = Buckets }
        );
        var outcomes = result.Events.SelectMany(outcome => outcome.Tunnels).ToList();
        foreach (var tunnel in outcomes.Where(tunnel => tunnel.Restored && (tunnel.LostProbes > 0 || tunnel.Switch is not null)))
        {
            whole.Observe(tunnel.Outage.TotalSeconds);
            (string Phase, TimeSpan? Time)[] parts =
            [
                ("detect", tunnel.Detect),
                ("notify", tunnel.Notify),
                ("switch", tunnel.Switch),
                ("after", tunnel.LostAfter > TimeSpan.Zero ? tunnel.LostAfter : null),
            ];
            foreach (var (phase, time) in parts)
            {
                if (time is { } known)
                {
                    phases.WithLabels(phase).Observe(known.TotalSeconds);
                }
            }
        }

        factory.CreateCounter("mplsemu_probes_sent_total", "Probes sent through the label tables.").Inc(result.ProbesSent);
        factory
            .CreateCounter("mplsemu_probes_lost_total", "Probes that never arrived.")
            .Inc(outcomes.Sum(tunnel => tunnel.LostProbes));
        var messages = factory.CreateCounter("mplsemu_control_messages_total", "Control messages sent.", "protocol");
        var bytes = factory.CreateCounter("mplsemu_control_bytes_total", "Their bytes, as Ethernet frames.", "protocol");
        foreach (var (protocol, traffic) in result.Control)
        {
            messages.WithLabels(ValueKinds.WordOf(protocol)).Inc(traffic.Messages);
            bytes.WithLabels(ValueKinds.WordOf(protocol)).Inc(traffic.Bytes);
        }
    }

    private static void Findings(MetricFactory factory, RunResult result)
    {
        var findings = result.Findings;
        factory
            .CreateGauge("mplsemu_result_reliable", "0 if the machine or an idealised model may have moved an outage.")
            .Set(findings.IsReliable ? 1 : 0);
        factory
            .CreateGauge("mplsemu_unrestored_outages", "Outages that never ended, though the tunnel's ends were up.")
            .Set(findings.Unrestored);

        // What was not measured has no metric, rather than a zero.
        if (result.Events.All(outcome => outcome.IsTrafficFollowed))
        {
            factory
                .CreateCounter("mplsemu_forwarding_loops_total", "Loops that tunnels' traffic was led into.")
                .Inc(findings.Loops);
        }

        if (findings.IsCongestionMeasured)
        {
            factory
                .CreateGauge("mplsemu_congested_arcs", "Arcs that were ever offered more than their capacity.")
                .Set(findings.CongestedArcs.Count);
        }

        var network = result.Lab.Network;
        var time = factory.CreateCounter(
            "mplsemu_link_congested_seconds_total",
            "Time for which more was offered than fits.",
            "router",
            "link"
        );
        var lost = factory.CreateCounter(
            "mplsemu_link_congestion_lost_bytes_total",
            "Traffic that did not fit.",
            "router",
            "link"
        );
        foreach (var congestion in result.Events.SelectMany(outcome => outcome.Congestion).OrderBy(each => each.Arc))
        {
            string[] labels = [network.Routers[network.From(congestion.Arc)].Name, network.LinkOf(congestion.Arc).Name];
            time.WithLabels(labels).Inc(congestion.Duration.TotalSeconds);
            lost.WithLabels(labels).Inc(Math.Round(congestion.LostBits / 8));
        }
    }

    private static void State(MetricFactory factory, RunResult result)
    {
        var plan = result.Final.Plan;
        var network = result.Lab.Network;
        var up = factory.CreateGauge("mplsemu_tunnel_up", "Whether the tunnel has a working LSP.", "router", "tunnel");
        var guarded = factory.CreateGauge("mplsemu_tunnel_protected", "Whether the tunnel has a backup.", "router", "tunnel");
        foreach (var placement in plan.Placements)
        {
            string[] labels = [network.Routers[placement.Tunnel.From].Name, placement.Tunnel.Name];
            up.WithLabels(labels).Set(placement.Working is null ? 0 : 1);
            var isRepaired =
                placement.SegmentList is [_, ..]
                && result.Final.Routers[placement.Tunnel.From] is { } head
                && head.HasBackup(head.Tunnels.First(tunnel => tunnel.Name == placement.Tunnel.Name));
            guarded.WithLabels(labels).Set(placement.Backup is not null || isRepaired ? 1 : 0);
        }

        foreach (var router in result.Final.Routers.OfType<RouterSnapshot>())
        {
            foreach (var (state, count) in router.RepairCounts())
            {
                factory
                    .CreateGauge(
                        "mplsemu_next_hops",
                        "Primary next hops of node SIDs, by whether they have a repair.",
                        "router",
                        "state"
                    )
                    .WithLabels(router.Name, state)
                    .Set(count);
            }
        }

        var working = factory.CreateGauge("mplsemu_link_working_bits_per_second", "Booked for working LSPs.", "router", "link");
        var spare = factory.CreateGauge("mplsemu_link_spare_bits_per_second", "Reserved for backups.", "router", "link");
        for (var arc = 0; arc < network.ArcCount; arc++)
        {
            string[] labels = [network.Routers[network.From(arc)].Name, network.Links[Arc.Link(arc)].Name];
            working.WithLabels(labels).Set(plan.Working[arc]);
            spare.WithLabels(labels).Set(result.Final.ReservedSpare[arc]);
        }
    }

    /// <summary>The library promises no order of families, and one seed must give the same bytes.</summary>
    private static string Sorted(string text) =>
        string.Concat(
            ("\n" + text.TrimEnd('\n'))
                .Split("\n# HELP ")[1..]
                .Order(StringComparer.Ordinal)
                .Select(family => $"# HELP {family}\n")
        );
}
