using Emulator.Model;
using Emulator.Router;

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
        .. Families.All.Select(FamilyParts.Of<IFamilyStudy>).SelectMany(family => family?.Measures ?? []),
        new("time", "Wall time to route a request (µs)", o => Ratio(o.Tally.Routing.TotalMicroseconds, o.Tally.Offered)),
    ];

    /// <summary>Whether it is a fraction, which tables and charts show as a percentage.</summary>
    public bool IsShare { get; init; }

    public static Measure Share(string name, string label, Func<Observation, double?> of) =>
        new(name, label, of) { IsShare = true };

    private static double Spare(Observation observed) => Units.Megabits(observed.Plan.Spare.Sum());

    public static double? Ratio(double part, double whole) => whole > 0 ? part / whole : null;
}
