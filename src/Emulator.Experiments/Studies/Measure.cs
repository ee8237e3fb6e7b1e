using Emulator.Experiments.Domains;
using Emulator.Model;
using Emulator.Protection;
using Emulator.Protection.Recovery.Segments;

namespace Emulator.Experiments.Studies;

/// <summary>A figure that a study can report. To add one, add a line to <see cref="All"/>.</summary>
/// <param name="Name">In the lab file, the JSON and the CSV, and of its chart's file.</param>
/// <param name="Label">With its unit, for a chart's axis.</param>
/// <param name="Of">Null where the figure means nothing.</param>
internal sealed record Measure(string Name, string Label, Func<Observation, double?> Of)
{
    public static IReadOnlyList<Measure> All { get; } =
    [
        Share("blocking", "Requests blocked", o => Ratio(o.Tally.Blocked, o.Tally.Offered)),
        Share("bandwidth-blocking", "Bandwidth blocked", o => Ratio(o.Tally.BlockedBandwidth, o.Tally.OfferedBandwidth)),
        new("carried", "Requests carried", o => o.Plan.Placements.Count),
        new("working", "Working capacity (Mbit/s)", o => Units.Megabits(o.Plan.Working.Sum())),
        new("spare", "Spare capacity (Mbit/s)", o => Spare(o)),
        Share("redundancy", "Spare over working capacity", o => Ratio(o.Plan.Spare.Sum(), o.Plan.Working.Sum())),
        new("abcc", "Spare capacity per request carried (Mbit/s)", o => Ratio(Spare(o), o.Plan.Placements.Count)),
        Share("ns1", "Traffic restored after one link failure", o => Survivability.OfSingleFailures(o.Plan)),
        Share("ns2", "Traffic restored after two link failures", o => Survivability.OfDoubleFailures(o.Plan)),
        new("working-hops", "Hops of a working path", o => o.Plan.Placements.Average(p => p.Working?.Hops)),
        new("backup-hops", "Hops of a backup", o =>
            o.Plan.Placements.SelectMany(p => p.Segments.Select(segment => segment.Backup).Append(p.Backup))
                .Average(backup => backup?.Hops)
        ),
        new("bound", "LP bound on spare capacity (Mbit/s)", o => o.Relaxation?.Bound),
        Share("gap", "Spare capacity over the LP bound", o => SearchReport.Gap(Spare(o), o.Relaxation?.Bound)),
        Share("rounded-gap", "The rounded LP solution over the bound", o =>
            o.Relaxation is { } lp ? SearchReport.Gap(lp.Rounded, lp.Bound) : null
        ),
        Share("overhead", "Backup overhead: all capacity over that of shortest paths", o => DomainMeasures.Overhead(o.Plan)),
        Share("sharing", "Routed requests whose backups shared capacity", o =>
            o.Plan.Scheme is SegmentScheme ? Ratio(o.Tally.Sharing, o.Tally.Offered - o.Tally.Blocked) : null
        ),
        Share("within-limits", "Requests whose segments keep to the limits", o => DomainMeasures.WithinLimits(o.Plan)),
        new("srvegs", "SRVEGs", o => DomainMeasures.Groups(o.Mapped, counts => counts.All)),
        new("maximal-srvegs", "Maximal SRVEGs", o => DomainMeasures.Groups(o.Mapped, counts => counts.Maximal)),
        new("non-border-srvegs", "Maximal SRVEGs of no border router", o =>
            DomainMeasures.Groups(o.Mapped, counts => counts.NonBorder)
        ),
        new("advertised-srvegs", "SRVEGs of inner routers that are flooded", o =>
            DomainMeasures.Groups(o.Mapped, counts => counts.Advertised)
        ),
        new("flooded-edges", "Edges flooded to every router", o => DomainMeasures.Flooded(o.Mapped, _ => 1)),
        new("flooded-cells", "Cells of G flooded to every router", o =>
            DomainMeasures.Flooded(o.Mapped, edge => edge.Spare.Count)
        ),
        Share("mapping-gap", "The greedy mapping's objective over the exact one's", o =>
            DomainMeasures.MappingGap(o.Plan, o.Mapped, o.Stop)
        ),
        new("time", "Wall time to route a request (µs)", o => Ratio(o.Tally.Routing.TotalMicroseconds, o.Tally.Offered)),
    ];

    /// <summary>Whether it is a fraction, which tables and charts show as a percentage.</summary>
    public bool IsShare { get; init; }

    private static Measure Share(string name, string label, Func<Observation, double?> of) =>
        new(name, label, of) { IsShare = true };

    private static double Spare(Observation observed) => Units.Megabits(observed.Plan.Spare.Sum());

    private static double? Ratio(double part, double whole) => whole > 0 ? part / whole : null;
}
