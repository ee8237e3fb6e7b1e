using Emulator.Experiments.Outcomes;
using Emulator.Experiments.Probing;
using Emulator.Labs;
using Emulator.Model;
using Emulator.Router.Runtime;

namespace Emulator.Experiments.Running;

/// <summary>
/// Lays each tunnel's lost probes and moves at the door of an event. The outage comes from the probes alone (RFC 6414, 3.6.1.1);
/// the routers' events only split it into the phases of RFC 3469, 2.2.1.
/// </summary>
internal sealed class OutageAnalysis(LabSession session)
{
    private readonly List<(TimeSpan At, LabEvent Event)> applied = session.Applied;

    public List<EventResult> Events()
    {
        var outcomes = session.Tunnels.SelectMany(Outcomes).ToLookup(outcome => outcome.Event, outcome => outcome.Outcome);
        return [.. applied.Select((entry, index) => new EventResult(entry.Event, [.. outcomes[index]]))];
    }

    private TimeSpan LabTime(TimeSpan at) => session.IdleTime.ToLabTime(at);

    private TimeSpan Length(LossRun run) => LabTime(run.Until) - LabTime(run.From);

    private IEnumerable<(int Event, TunnelOutcome Outcome)> Outcomes(LabTunnel tunnel)
    {
        if (
            applied.Count == 0
            || session.Prober.LeftOut.Contains(tunnel.Index)
            || (tunnel.Probes.Losses.Count == 0 && tunnel.History.Count == 0)
        )
        {
            yield break;
        }

        var losses = tunnel.Probes.Losses.ToLookup(run => Cause(tunnel, run.From, inFlight: true));
        var history = tunnel.History.ToLookup(entry => Cause(tunnel, entry.At, inFlight: false));
        var reordered = tunnel.Probes.Reordered.ToLookup(at => Cause(tunnel, at, inFlight: false));
        var lostHops = tunnel.Repairs.LostHops.ToLookup(hop => Cause(tunnel, hop.DetectedAt, inFlight: false));
        foreach (var index in losses.Select(runs => runs.Key).Union(history.Select(entries => entries.Key)))
        {
            // An outage may last until after a later event, and the move that ends it belongs to both.
            var ending = tunnel.History.Where(entry => losses[index].Any(run => run.From <= entry.At && entry.At <= run.Until));
            var move = history[index].Select(entry => entry.Event).OfType<TrafficMoved>().LastOrDefault()
                ?? ending.Select(entry => entry.Event).OfType<TrafficMoved>().LastOrDefault();
            var outcome = new TunnelOutcome(tunnel.Tunnel.Name)
            {
                Restored = losses[index].All(run => run.Ended),
                LostProbes = losses[index].Sum(run => run.Probes),
                ReorderedProbes = reordered[index].Count(),
                Outage = TimeSpan.FromTicks(losses[index].Sum(run => Length(run).Ticks)),
                LostBits = losses[index]
                    .Sum(run =>
                        Length(run).TotalSeconds
                        * tunnel.Tunnel.Offered
                        * run.Packets
                        / (run.Probes * session.Prober.FlowsOf(tunnel))
                    ),
                Path = session.Addressing.RouteOf(move?.Hops),
                Move = move?.Reason,
                EndFailed =
                    applied[index].Event is FailEvent { Failure.Router: var router }
                    && (router == tunnel.Tunnel.From || router == tunnel.Tunnel.To),
            };

            // A tunnel that was removed while an end was down had no chance to come back.
            var endsAreUp = !session.Faults.IsDown(tunnel.Tunnel.From) && !session.Faults.IsDown(tunnel.Tunnel.To);
            outcome = outcome with { IsUnrestored = !outcome.Restored && endsAreUp && !(tunnel.IsRemoved && outcome.EndFailed) };
            outcome = WithRepair(outcome, applied[index].At, lostHops[index]);
            outcome = WithPhases(outcome, tunnel, applied[index].At, [.. history[index]]);
            yield return (index, outcome with { LostAfter = LostAfterPhases(outcome, applied[index].At, losses[index]) });
        }
    }

    /// <summary>A probe that was sent after the switch cannot have been on its way to the failure, so the switch did not save it.</summary>
    private TimeSpan? LostAfterPhases(TunnelOutcome outcome, TimeSpan began, IEnumerable<LossRun> losses)
    {
        if (outcome is { Restored: false } or { Detect: null, Notify: null, Switch: null })
        {
            return null;
        }

        var toldAt = began + outcome.Detect.GetValueOrDefault() + outcome.Notify.GetValueOrDefault();
        var end = LabTime(toldAt) + outcome.Switch.GetValueOrDefault();
        return TimeSpan.FromTicks(
            losses
                .Where(run => LabTime(run.LastSentAt) > end)
                .Sum(run => Math.Min(Length(run).Ticks, (LabTime(run.Until) - end).Ticks))
        );
    }

    /// <summary>
    /// The latest event before a moment, but rather a failure that cut the tunnel's route and is still in force. A probe can also be lost to a failure or a preemption that came while it was in flight.
    /// </summary>
    private int Cause(LabTunnel tunnel, TimeSpan at, bool inFlight)
    {
        var next = tunnel.History.FindIndex(entry => entry.At >= at);
        var route = next < 0 ? tunnel.Route : tunnel.History[next].Before;
        var horizon = at + (inFlight ? session.Prober.Reach(route) + session.Network.Slack : TimeSpan.Zero);
        var cutBy = Enumerable
            .Range(0, applied.Count)
            .FirstOrDefault(
                index =>
                    applied[index] is (var failedAt, FailEvent fail)
                    && failedAt <= horizon
                    && route is not null
                    && fail.Failure.Cuts(route)
                    && !applied
                        .Skip(index)
                        .Any(later =>
                            later.At <= at
                            && later.Event is RepairEvent repair
                            && (repair.Failure.Scope, repair.Failure.Name) == (fail.Failure.Scope, fail.Failure.Name)
                        ),
                -1
            );
        var lostAt = session
            .Preemptions.Where(each => at <= each.At && each.At <= horizon && route?.Arcs.Contains(each.Arc) == true)
            .Select(each => each.At)
            .FirstOrDefault(at);
        return cutBy >= 0 ? cutBy : Math.Max(0, applied.FindLastIndex(entry => entry.At <= lostAt));
    }

    /// <summary>The router that detects is the one that switches. Where equal paths lose several hops, the last to be repaired counts.</summary>
    private static TunnelOutcome WithRepair(TunnelOutcome outcome, TimeSpan began, IEnumerable<LostHop> hops) =>
        hops.MaxBy(hop => (hop.SwitchedAt ?? TimeSpan.MaxValue, hop.DetectedAt)) is not { } last
            ? outcome
            : outcome with
            {
                Detect = last.DetectedAt - began,
                DetectedBy = last.DetectedBy,
                Notify = last.SwitchedAt is null ? null : TimeSpan.Zero,
                NotifiedBy = last.SwitchedAt is null ? null : Notice.Local,
                Switch = last.SwitchedAt - last.DetectedAt,
            };

    private TunnelOutcome WithPhases(
        TunnelOutcome outcome,
        LabTunnel tunnel,
        TimeSpan began,
        List<(TimeSpan At, TunnelEvent Event, Route? Before)> history
    )
    {
        if (history.Find(entry => entry.Event is LspLost) is not (var toldAt, LspLost lost, _))
        {
            return outcome;
        }

        // The router that the news names or, if it names the link's other end, whichever end was first.
        var named = lost.Where is { } where ? session.Addressing.ArcOf(where) : null;

        // A domain that hides its inside names no link, so there any link of the route will do.
        var suspects = named is { } arc ? [arc] : history.Find(entry => entry.Event is LspLost).Before?.Arcs ?? [];
        var detection = session
            .Detections.Where(seen =>
                seen.At >= began && seen.At <= toldAt && suspects.Select(Arc.Link).Contains(Arc.Link(seen.Arc))
            )
            .OrderBy(seen => seen.Arc != named)
            .Select(seen => ((TimeSpan At, Detector By)?)(seen.At, seen.By))
            .FirstOrDefault();

        // BFD on the LSP detects and notifies in one.
        detection = lost.Notice == Notice.LspBfd ? (toldAt, Detector.Bfd) : detection;
        var movedAt = tunnel
            .History.Where(entry => entry.At >= toldAt && entry.Event is TrafficMoved)
            .Select(entry => (TimeSpan?)LabTime(entry.At));
        // The wait for soft state to time out is detection too, though no router gives up a neighbour.
        var hasTimedOut = detection is null && lost.Cause == LossCause.TimedOut;
        return outcome with
        {
            Detect = (hasTimedOut ? toldAt : detection?.At) - began,
            DetectedBy = detection?.By,
            Notify = hasTimedOut ? null : toldAt - (detection?.At ?? began),
            NotifiedBy = lost.Notice,
            Switch = movedAt.FirstOrDefault() - LabTime(toldAt),
        };
    }
}
