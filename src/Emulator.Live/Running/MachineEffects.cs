using Emulator.Daemon.Linux;
using Emulator.Daemon.Monitoring;
using Emulator.Experiments.Outcomes;
using Emulator.Labs;
using Emulator.Model;
using Emulator.Router.Runtime;

namespace Emulator.Live.Running;

/// <summary>
/// Judges each live outage by what the machine did to the routers that had to end it. Their own work is no caveat: that is what
/// a live run measures. The times are the network's.
/// </summary>
/// <param name="standing">The failures that were in force before anybody probed.</param>
internal sealed class MachineEffects(Lab lab, IReadOnlyList<FailEvent> standing)
{
    private const string Advice = "Use a quieter machine, fewer routers, or virtual time.";

    /// <summary>
    /// A router's oldest holdups go when it has this many, so that a page that stays open for days does not grow.
    /// </summary>
    private const int MostHoldups = 200_000;

    /// <summary>A neighbour that is lost this soon after a link's repair may still be lost to its failure.</summary>
    private static readonly TimeSpan Aftermath = TimeSpan.FromSeconds(1);

    private readonly Addressing addressing = new(lab);
    private readonly List<Holdup>[] holdups = [.. lab.Network.Routers.Select(_ => new List<Holdup>())];
    private readonly Dictionary<string, List<(TimeSpan At, int Head, Route Route)>> routes = [];
    private readonly TimeSpan[] wholeSince = new TimeSpan[lab.Network.Links.Count];
    private readonly List<(TimeSpan At, int Arc)> falseAlarms = [];

    public void LinkIs(int link, TimeSpan at, bool isWhole) => wholeSince[link] = isWhole ? at : TimeSpan.MaxValue;

    public void Note(int router, Holdup holdup)
    {
        holdups[router].RemoveRange(0, holdups[router].Count == MostHoldups ? MostHoldups / 2 : 0);
        holdups[router].Add(holdup);
    }

    public void Hear(TimeSpan at, int router, RouterEvent routerEvent)
    {
        if (routerEvent is TrafficMoved moved)
        {
            routes.TryAdd(moved.Tunnel, []);
            routes[moved.Tunnel].Add((at, router, addressing.RouteOf([.. moved.Hops, .. moved.AlsoOver])!));
        }
        else if (
            routerEvent is AdjacencyDown down
            && lab.Network.Leaving(router)[down.Port] is var arc
            && wholeSince[Arc.Link(arc)] < at - Aftermath
        )
        {
            falseAlarms.Add((at, arc));
        }
    }

    public IEnumerable<Caveat> Caveats(IReadOnlyList<(TimeSpan At, EventResult Outcome)> events) =>
        events.SelectMany(
            (entry, index) =>
                Caveats(entry.At, index + 1 < events.Count ? events[index + 1].At : TimeSpan.MaxValue, entry.Outcome)
        );

    /// <summary>How much of a stretch of time the holdups cover, each moment counted once.</summary>
    private static TimeSpan Covered(IEnumerable<Holdup> some, TimeSpan from, TimeSpan until)
    {
        var covered = TimeSpan.Zero;
        foreach (var holdup in some.OrderBy(each => each.From))
        {
            var end = Clock.Earlier(holdup.Until, until);
            covered += Clock.Later(TimeSpan.Zero, end - Clock.Later(from, holdup.From));
            from = Clock.Later(from, end);
        }

        return covered;
    }

    private IEnumerable<Caveat> Caveats(TimeSpan at, TimeSpan next, EventResult outcome)
    {
        if (standing.Any(fail => ReferenceEquals(fail, outcome.Event)))
        {
            yield return new(
                "standing",
                default,
                $"{outcome.Event.Target} had failed before the page was opened, so its outages were not measured."
            );
            yield break;
        }

        foreach (var (_, arc) in falseAlarms.Where(alarm => alarm.At >= at - Aftermath && alarm.At < next))
        {
            yield return new(
                "false-alarm",
                default,
                $"Around {outcome}, router {Name(lab.Network.From(arc))} gave up link {lab.Network.LinkOf(arc).Name}, which had not failed. {Advice}"
            );
        }

        foreach (
            var tunnel in outcome.Tunnels.Where(tunnel => tunnel.Restored && (tunnel.LostProbes > 0 || tunnel.Switch is not null))
        )
        {
            foreach (
                var caveat in new[]
                {
                    HeldUp(at, next, outcome, tunnel),
                    LateCarrier(outcome, tunnel),
                    Dropped(at, next, outcome, tunnel),
                }
            )
            {
                if (caveat is not null)
                {
                    yield return caveat;
                }
            }
        }
    }

    private Caveat? HeldUp(TimeSpan at, TimeSpan next, EventResult outcome, TunnelOutcome tunnel)
    {
        // A failure's outage ends with the switch. Any other loss may have come at any time before the next event.
        var fail = outcome.Event as FailEvent;
        var until = fail is null ? next : at + ((tunnel.Detect ?? default) + tunnel.Notify + tunnel.Switch ?? tunnel.Outage);
        var found = RoutersOf(tunnel.Name, at, fail?.Failure)
            .SelectMany(router =>
                holdups[router]
                    .Where(holdup => !holdup.IsLoss && holdup.Until > at && holdup.From < until)
                    .Select(holdup => (Router: router, Holdup: holdup))
            )
            .ToList();
        if (found.Count == 0)
        {
            return null;
        }

        var (culprit, longest) = found.MaxBy(each => Covered([each.Holdup], at, until));
        var shift = fail is null ? longest.Length : Covered(found.Select(each => each.Holdup), at, until);
        var who = $"the routers of tunnel {tunnel.Name}, above all {Name(culprit)},";
        var length = $"{shift.TotalMilliseconds:0.#} ms";
        var (what, advice) = longest.Cause switch
        {
            HoldupCause.RunQueue => ($"{who} waited {length} for a processor", Advice),
            HoldupCause.Compiling => ($"{who} spent {length} compiling", "Use the native daemon."),
            HoldupCause.Slipped => ($"the paced lab's clock slipped by {length}", Advice),
            _ => ($"{who} woke {length} late", Advice),
        };
        return Caveat.Matters(shift, tunnel.Outage)
            ? new($"{longest.Cause}", shift, $"After {outcome}, {what}, so its outage may be off by that much. {advice}")
            : null;
    }

    /// <summary>The kernel passes a lost carrier on by a worker thread, which may have to wait like any other.</summary>
    private Caveat? LateCarrier(EventResult outcome, TunnelOutcome tunnel) =>
        outcome.Event is FailEvent { Silent: false, OnlyFrom: null }
        && (tunnel.DetectedBy == Detector.Carrier || falseAlarms.Count == 0)
        && tunnel.Detect - lab.Settings.Detection.HoldOff is { } late
        && Caveat.Matters(late, tunnel.Outage)
            ? new(
                "carrier",
                late,
                $"After {outcome}, the machine took {late.TotalMilliseconds:0.#} ms to tell a router of the lost carrier, so outages may be off by that much. {Advice}"
            )
            : null;

    /// <summary>A dropped control frame is sent again, and matters only if it may have been the news of the failure.</summary>
    private Caveat? Dropped(TimeSpan at, TimeSpan next, EventResult outcome, TunnelOutcome tunnel)
    {
        var hadNews =
            tunnel.NotifiedBy is Notice.Local or Notice.Notify && tunnel.Outage < lab.Settings.Signalling.RetransmitInterval;
        var router = Array.FindIndex(holdups, own =>
            own.Exists(holdup =>
                (holdup.Cause == HoldupCause.DroppedData || (holdup.IsLoss && !hadNews))
                && holdup.Until > at
                && holdup.From < next
            )
        );
        return tunnel.LostProbes > 0 && router >= 0
            ? new(
                "dropped",
                tunnel.Outage,
                $"After {outcome}, the kernel dropped frames that router {Name(router)} was too late to read, which may have lengthened outages. {Advice}"
            )
            : null;
    }

    /// <summary>The head-end, and the routers of the tunnel's path at that time: up to the failure, if there is one.</summary>
    private IEnumerable<int> RoutersOf(string tunnel, TimeSpan at, Failure? failure) =>
        routes
            .GetValueOrDefault(tunnel, [])
            .Where(move => move.At <= at)
            .TakeLast(1)
            .SelectMany(move =>
                move.Route.Arcs.TakeWhile(arc => failure?.Links.Contains(Arc.Link(arc)) != true)
                    .Select(lab.Network.To)
                    .Prepend(move.Head)
            )
            .Distinct();

    private string Name(int router) => lab.Network.Routers[router].Name;
}
