using Emulator.Experiments.Outcomes;
using Emulator.Experiments.Results;
using Emulator.Labs;
using Emulator.Labs.Keys;
using Emulator.Model;
using Emulator.Protection.Diagnosing;
using Emulator.Router.Runtime;

namespace Emulator.Cli.Views;

internal static class RunView
{
    public static void Write(RunResult result)
    {
        var network = result.Lab.Network;
        Terminal.Line(
            $"{result.Lab.Name}: {network.Routers.Count} routers and {Plural.Of(network.Links.Count, "link")}, "
                + $"as they stood after {result.SettledAfter.TotalSeconds:0.##} s of {result.Mode} time."
        );
        PlanView.Write(result.Settled.Plan);
        SettledCongestion(result);
        foreach (var (index, outcome) in result.Events.Index())
        {
            Terminal.Heading($"Event: {outcome}");
            Outages(outcome, network);
            Congestion(outcome, network);
            Loops(outcome, network);
            Aftermath(outcome, result.Events.ElementAtOrDefault(index - 1));
        }

        Terminal.Line();
        if (result.Skipped > TimeSpan.Zero)
        {
            Terminal.Line($"Skipped: {result.Skipped.TotalSeconds:N0} s in which the network was at rest.");
        }

        if (result.Events.Count > 0)
        {
            var final = result.Final.Plan;
            PlanView.Exposed(final, final.Placements.Where(each => each.Working is null), "Down at the end");
        }
        Terminal.Line(
            $"Sent: {result.ProbesSent:N0} probes; "
                + string.Join(
                    ", ",
                    result
                        .Control.Where(sent => sent.Traffic.Messages > 0)
                        .Select(sent => $"{sent.Traffic.Messages:N0} {Name(sent.Protocol)} ({sent.Traffic.Bytes / 1000.0:N0} kB)")
                )
                + "."
        );
        var expects = result.Lab.Expect != new Expectations() || result.Lab.Events.Any(each => each.Expect.Count > 0);
        foreach (var miss in result.Goal?.Misses ?? [])
        {
            Terminal.Line($"Goal not met: {miss.Message}");
        }

        foreach (var waived in result.Goal?.Waived ?? [])
        {
            Terminal.Line($"No longer expected, as the goal is met: {waived.Message}");
        }

        VerdictView.Write(
            result.Violations,
            result.Findings,
            result.Goal is { IsMet: true } ? "The goal is met"
                : expects ? "All expectations hold"
                : "All invariants hold"
        );
    }

    public static string Milliseconds(TimeSpan? time) => time is { } known ? $"{known.TotalMilliseconds:0.0##}" : "-";

    /// <summary>Bits as megabits, or bit/s as Mbit/s.</summary>
    public static string Mega(double bits) => bits is > 0 and < 500 ? "<0.001" : $"{bits / Units.Mega:#,0.###}";

    public static void SettledCongestion(RunResult result)
    {
        var network = result.Lab.Network;
        foreach (var (arc, load) in result.SettledCongestion.Worst())
        {
            Terminal.Line(
                $"Congested before any event: {network.LinkOf(arc).Name} from {network.Routers[network.From(arc)].Name} "
                    + $"is offered {Mega(load)} Mbit/s, and has room for {Capacity(network, arc)}."
            );
        }

        Rows.More(result.SettledCongestion.Count, "arcs");
    }

    private static string Capacity(Network network, int arc) => Mega(network.CapacityOf(arc).GetValueOrDefault());

    private static void Congestion(EventResult outcome, Network network)
    {
        if (outcome.Congestion.Count == 0)
        {
            return;
        }

        Terminal.Table(
            ["Congested link", "From", "Peak Mbit/s>", "Capacity>", "For ms>", "Lost Mbit>", "Outcome"],
            outcome
                .Congestion.Worst()
                .Select(each =>
                    new[]
                    {
                        network.LinkOf(each.Arc).Name,
                        network.Routers[network.From(each.Arc)].Name,
                        Mega(each.PeakLoad),
                        Mega(each.Capacity),
                        Milliseconds(each.Duration),
                        Mega(each.LostBits),
                        each.LastingLoss > 0 ? $"still overloaded, losing {Mega(each.LastingLoss)} Mbit/s" : "ended",
                    }
                )
        );
        Rows.More(outcome.Congestion.Count, "arcs");
    }

    private static void Aftermath(EventResult outcome, EventResult? before)
    {
        if (outcome.NotResized is { RequestedBandwidth: { } wanted } kept)
        {
            Terminal.Line(
                $"Not resized: no path has room for {PlanView.Rate(wanted)} Mbit/s, so {kept.Tunnel.Name} keeps {PlanView.Rate(kept.Tunnel.Bandwidth)}."
            );
        }

        if (outcome is { Unprotected: { } exposed, Aftermath: { } plan })
        {
            var areTheSame =
                before?.Unprotected?.Select(each => each.Tunnel.Name).SequenceEqual(exposed.Select(each => each.Tunnel.Name))
                == true;
            var when = plan.Network.HasDrains ? "while drained" : "after the change";
            PlanView.Exposed(
                plan,
                areTheSame && outcome.Event is not (DrainEvent or ChangeEvent) ? [] : exposed,
                $"Exposed {when}"
            );
            Terminal.Line($"{plan.FullyProtected} of {plan.Placements.Count} tunnels are fully protected {when}.");
        }
    }

    private static void Loops(EventResult outcome, Network network)
    {
        foreach (var (routers, tunnels, duration) in outcome.Loops.Worst())
        {
            Terminal.Line(
                $"Loop: {string.Join(", ", routers.Select(router => network.Routers[router].Name))} sent "
                    + $"{Plural.AndMore(tunnels[0], tunnels.Count - 1)} round for {Milliseconds(duration)} ms."
            );
        }

        Rows.More(outcome.Loops.Count, "loops");
    }

    private static string Name(ControlProtocol protocol) => ValueKinds.WordOf(protocol).ToUpperInvariant();

    private static void Outages(EventResult outcome, Network network)
    {
        if (outcome.Tunnels.Count == 0)
        {
            Terminal.Line("No tunnel lost a probe or moved.");
            return;
        }

        var worstFirst = outcome.Tunnels.OrderByDescending(tunnel => (!tunnel.EndFailed, tunnel.Outage)).Worst();
        var lostLonger = outcome
            .Tunnels.Where(tunnel => tunnel.LostAfter > TimeSpan.Zero)
            .OrderByDescending(tunnel => tunnel.LostAfter)
            .ToList();
        string[] columns =
        [
            "Tunnel",
            "Outage ms>",
            "Lost probes>",
            "Detect ms>",
            "Notify ms>",
            "Switch ms>",
            .. IfAnyLostLonger("After ms>"),
            "Outcome",
        ];
        Terminal.Table(
            columns,
            worstFirst.Select(tunnel =>
                (string[])
                    [
                        tunnel.Name,
                        tunnel.Restored ? Milliseconds(tunnel.Outage) : "down",
                        $"{tunnel.LostProbes}",
                        Milliseconds(tunnel.Detect),
                        Milliseconds(tunnel.Notify),
                        Milliseconds(tunnel.Switch),
                        .. IfAnyLostLonger(Milliseconds(tunnel.LostAfter)),
                        tunnel.EndFailed ? "its own end failed"
                        : tunnel.Move is { } move && tunnel.Restored
                            ? $"{ValueKinds.WordOf(move)}: {PlanView.Path(network, tunnel.Path)}"
                        : tunnel.Restored ? "same path"
                        : "not restored",
                    ]
            )
        );
        Rows.More(outcome.Tunnels.Count, "tunnels");
        LossAfterPhases(lostLonger);
        var restored = outcome
            .Tunnels.Where(tunnel => tunnel is { Restored: true, EndFailed: false })
            .Select(tunnel => tunnel.Outage)
            .Order()
            .ToList();
        if (Rows.Shown(outcome.Tunnels.Count) < outcome.Tunnels.Count && restored.Count > 0)
        {
            Terminal.Line(
                $"Restored: {restored.Count:N0} of {outcome.Tunnels.Count:N0} tunnels, half of them within "
                    + $"{Milliseconds(restored[(restored.Count - 1) / 2])} ms and all within {Milliseconds(restored[^1])} ms."
            );
        }

        string[] IfAnyLostLonger(string cell) => lostLonger.Count > 0 ? [cell] : [];
    }

    private static void LossAfterPhases(List<TunnelOutcome> worstFirst)
    {
        foreach (var same in worstFirst.GroupBy(tunnel => tunnel.Switch is not null))
        {
            var names = Plural.AndMore(same.First().Name, same.Count() - 1);
            var time = $"{(same.Count() > 1 ? "up to " : "")}{Milliseconds(same.First().LostAfter)} ms";
            Terminal.Line(
                same.Key
                    ? $"The switch was not the end of the loss: {names} lost {time} after it."
                    : $"No switch followed the detection: {names} lost {time} after it."
            );
        }
    }
}
