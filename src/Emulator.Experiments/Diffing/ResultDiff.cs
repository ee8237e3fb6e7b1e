using Emulator.Labs.Keys;
using Emulator.Model;

namespace Emulator.Experiments.Diffing;

/// <param name="Key">Its name in the JSON.</param>
internal sealed record Figure(string Key, string Label, double? Before, double? After);

/// <summary>What one event cost one tunnel, in ms. A tunnel that was not restored has an infinite outage.</summary>
internal sealed record OutageChange(string Event, string Tunnel, double Before, double After);

/// <param name="Because">Why it is not protected afterwards.</param>
internal sealed record StandingChange(string Tunnel, Standing Before, Standing After, string? Because);

/// <summary>In Mbit/s.</summary>
internal sealed record Booking(double Working, double Spare);

internal sealed record ArcChange(string Link, string From, Booking Before, Booking After);

/// <summary>
/// Sets two results side by side. Links and tunnels are matched by name, and events by what they do. Outages are compared only
/// for the events and tunnels that both have, so that a failure that was not played cannot pass for one that cost nothing.
/// </summary>
internal sealed class ResultDiff
{
    /// <summary>RSVP carries bandwidth as a 32-bit float, so a run's bookings differ from a plan's by this share.</summary>
    private const double FloatError = 1e-6;

    private readonly List<(string Label, StoredEvent Before, StoredEvent After)> events;

    /// <summary>Of every tunnel that either side lists at an event, whether it differs or not.</summary>
    private readonly List<OutageChange> outages;

    public ResultDiff(StoredResult before, StoredResult after)
    {
        Before = before;
        After = after;
        events =
        [
            .. Numbered(before)
                .Join(Numbered(after), each => each.Label, each => each.Label, (a, b) => (a.Label, a.Event, b.Event)),
        ];
        var tunnels = TunnelsOf(before).Intersect(TunnelsOf(after)).Except(BlockedOnOneSide()).ToHashSet();
        outages = [.. events.SelectMany(each => Compare(each.Label, each.Before, each.After, tunnels))];
        Outages =
        [
            .. outages
                .Where(each => each.Before != each.After)
                .OrderByDescending(each => (each.After > each.Before, Math.Abs(each.After - each.Before))),
        ];
        Standings =
        [
            .. CompareStandings()
                .OrderByDescending(each => (each.After != Standing.Absent && each.After > each.Before, each.After)),
        ];
        Arcs =
        [
            .. CompareArcs()
                .OrderByDescending(each =>
                    Math.Abs(each.After.Working - each.Before.Working) + Math.Abs(each.After.Spare - each.Before.Spare)
                ),
        ];
        var kept = before
            .Settled.Tunnels.Join(after.Settled.Tunnels, each => each.Name, each => each.Name, (a, b) => (Before: a, After: b))
            .ToList();
        MovedPaths = kept.Count(each => each.Before.Route != each.After.Route);
        MovedBackups = kept.Count(each => !(each.Before.Backup ?? []).SequenceEqual(each.After.Backup ?? []));
    }

    public StoredResult Before { get; }

    public StoredResult After { get; }

    public int CommonEvents => events.Count;

    /// <summary>Those that differ; the one that grew most comes first.</summary>
    public IReadOnlyList<OutageChange> Outages { get; }

    public IReadOnlyList<StandingChange> Standings { get; }

    public IReadOnlyList<ArcChange> Arcs { get; }

    public int MovedPaths { get; }

    public int MovedBackups { get; }

    public IEnumerable<Figure> Figures()
    {
        if (events.Count > 0)
        {
            yield return OfOutages("longestOutageMs", "Longest outage that ended, ms", all => Ended(all).Max());
            yield return OfOutages("meanOutageMs", "Mean outage that ended, ms", all => Ended(all).Average());
            yield return OfOutages("outages", "Outages that ended", all => Ended(all).Count());
            yield return OfOutages("unrestored", "Outages that did not", all => all.Count(double.IsInfinity));
            yield return new Figure(
                "congestionMegabits",
                "Lost to congestion, Mbit",
                Lost(events.Select(each => each.Before)),
                Lost(events.Select(each => each.After))
            );
        }

        yield return OfPlans("tunnels", "Tunnels", plan => plan.Tunnels.Length);
        foreach (var standing in new[] { Standing.Protected, Standing.Exposed, Standing.Blocked })
        {
            yield return OfPlans(ValueKinds.WordOf(standing), $"{standing} tunnels", plan =>
                plan.Tunnels.Count(each => each.Standing == standing)
            );
        }

        yield return OfPlans("working", "Working capacity, Mbit/s", plan => plan.Totals.Working);
        yield return OfPlans("spare", "Spare capacity, Mbit/s", plan => plan.Totals.Spare);

        static IEnumerable<double?> Ended(IEnumerable<double> all) =>
            all.Where(ms => ms > 0 && double.IsFinite(ms)).Cast<double?>();

        static double? Lost(IEnumerable<StoredEvent> all) =>
            all.Aggregate((double?)0, (sum, each) => sum + each.Congestion?.Sum(arc => arc.LostMegabits));
    }

    /// <summary>What limits the comparison.</summary>
    public IEnumerable<string> Notes()
    {
        if (Before.Settled.Against != After.Settled.Against)
        {
            yield return $"Protected means against {Before.Settled.Against} before, and against {After.Settled.Against} after.";
        }

        foreach (var side in new[] { Before, After })
        {
            if (
                Numbered(side).Select(each => each.Label).Except(events.Select(each => each.Label)).ToList()
                is [var first, .. var rest]
            )
            {
                yield return $"Only {side.Source} has {Plural.AndMore(first, rest.Count)}, so those outages are left out.";
            }

            if (side.Part is not null)
            {
                yield return $"{side.Source} holds only a part of its sweep.";
            }

            if (side.Unprobed > 0)
            {
                yield return $"{side.Source} did not probe every tunnel, so tunnels that it does not list at an event are left out.";
            }

            if (side.Reliable == false)
            {
                yield return $"The outages of {side.Source} are unreliable; see its caveats.";
            }
        }

        if (events.Count > 0 && BlockedOnOneSide() is [var blocked, .. var others])
        {
            yield return $"The outages of {Plural.AndMore(blocked, others.Count)} are left out: "
                + "a tunnel that is blocked on one side has nothing to lose there.";
        }

        if (events.Count > 0 && !TunnelsOf(Before).ToHashSet().SetEquals(TunnelsOf(After)))
        {
            yield return "The outages of tunnels that only one side has are left out.";
        }
    }

    /// <summary>An event that happens again is told from the first by a number.</summary>
    private static IEnumerable<(string Label, StoredEvent Event)> Numbered(StoredResult result) =>
        result
            .Events.GroupBy(each => each.Label)
            .SelectMany(same => same.Select((each, index) => (index == 0 ? same.Key : $"{same.Key} #{index + 1}", each)));

    private static IEnumerable<string> TunnelsOf(StoredResult result) =>
        result
            .Settled.Tunnels.Select(tunnel => tunnel.Name)
            .Concat(result.Events.Where(each => each.Kind == "add").Select(each => each.Target.Split(':', 2)[^1]));

    private static bool Differ(double a, double b) => Math.Abs(a - b) > FloatError * Math.Max(a, b);

    private static Dictionary<(string Link, string From), Booking> Bookings(StoredPlan plan) =>
        plan
            .Links.SelectMany(link =>
                link.Ends.Select(
                    (end, side) => (Arc: (link.Name, end), Booking: new Booking(link.Working[side], link.Spare[side]))
                )
            )
            .DistinctBy(each => each.Arc)
            .ToDictionary(each => each.Arc, each => each.Booking);

    private List<string> BlockedOnOneSide() =>
        [
            .. CompareStandings()
                .Where(change => change.Before == Standing.Blocked || change.After == Standing.Blocked)
                .Select(change => change.Tunnel),
        ];

    private Figure OfOutages(string key, string label, Func<IEnumerable<double>, double?> figure) =>
        new(key, label, figure(outages.Select(each => each.Before)), figure(outages.Select(each => each.After)));

    private Figure OfPlans(string key, string label, Func<StoredPlan, double> figure) =>
        new(key, label, figure(Before.Settled), figure(After.Settled));

    private IEnumerable<OutageChange> Compare(string label, StoredEvent before, StoredEvent after, HashSet<string> tunnels)
    {
        var earlier = before.Tunnels.ToDictionary(tunnel => tunnel.Name);
        var later = after.Tunnels.ToDictionary(tunnel => tunnel.Name);
        foreach (var name in earlier.Keys.Union(later.Keys).Where(tunnels.Contains))
        {
            if (
                Outage(Before, earlier.GetValueOrDefault(name)) is { } was
                && Outage(After, later.GetValueOrDefault(name)) is { } now
            )
            {
                yield return new OutageChange(label, name, was, now);
            }
        }

        // Null where it is not known, or where nothing could have saved the tunnel.
        static double? Outage(StoredResult result, StoredOutage? listed) =>
            listed switch
            {
                null => result.Unprobed > 0 ? null : 0,
                { EndFailed: true } => null,
                { Restored: true } => listed.OutageMs,
                _ => double.PositiveInfinity,
            };
    }

    private IEnumerable<StandingChange> CompareStandings()
    {
        var earlier = Before.Settled.Tunnels.ToDictionary(tunnel => tunnel.Name);
        var later = After.Settled.Tunnels.ToDictionary(tunnel => tunnel.Name);
        return from name in earlier.Keys.Union(later.Keys)
            let now = later.GetValueOrDefault(name)
            let change = new StandingChange(
                name,
                earlier.GetValueOrDefault(name)?.Standing ?? Standing.Absent,
                now?.Standing ?? Standing.Absent,
                now?.UnprotectedBecause
            )
            where change.Before != change.After
            select change;
    }

    private IEnumerable<ArcChange> CompareArcs()
    {
        var earlier = Bookings(Before.Settled);
        var later = Bookings(After.Settled);
        var nothing = new Booking(0, 0);
        return from arc in earlier.Keys.Union(later.Keys)
            let change = new ArcChange(
                arc.Link,
                arc.From,
                earlier.GetValueOrDefault(arc, nothing),
                later.GetValueOrDefault(arc, nothing)
            )
            where Differ(change.Before.Working, change.After.Working) || Differ(change.Before.Spare, change.After.Spare)
            select change;
    }
}
