using Emulator.Experiments.Results;
using Emulator.Model;
using Emulator.Protection;
using Emulator.Protection.Diagnosing;

namespace Emulator.Experiments.Comparing;

/// <summary>One row of a comparison. Capacities are in Mbit/s.</summary>
/// <param name="Time">Wall time of the planning alone.</param>
internal sealed record ComparedScheme(Plan Plan, TimeSpan Time)
{
    /// <summary>The LP's bound for this plan's own working paths and protected tunnels.</summary>
    public LowerBound? Bound { get; init; }

    public string Name { get; init; } = Plan.Scheme.Name;

    /// <summary>Menth's B.</summary>
    public double? RelativeBackup { get; } = Plan.RelativeBackup();

    /// <summary>Menth's γ: the protected capacity gain over <c>ssp</c>.</summary>
    public double? Gain { get; init; }

    /// <summary>Every protected failure, played in the routers.</summary>
    public SweepResult? Swept { get; init; }

    /// <summary>In ms, over the tunnels that lost probes and were restored.</summary>
    public double? WorstOutage => Outages?.Max().TotalMilliseconds;

    public Measurements? Measured => Swept is { Cases: [_, ..] } sweep ? new Measurements(sweep) : null;

    public RepairCoverage? Coverage => Plan.Repairs is { } repairs ? RepairCoverage.Of(repairs) : null;

    public double? SpareDuringRepair => Plan.SpareByPhase is { } spare ? Units.Megabits(spare.DuringRepair) : null;

    public double? SpareAfterConvergence => Plan.SpareByPhase is { } spare ? Units.Megabits(spare.AfterConvergence) : null;

    public double? MeanOutage => Outages?.Average(outage => outage.TotalMilliseconds);

    public int? NotRestored => Swept?.Cases.Sum(each => each.Outcome.Unrestored);

    /// <summary>A scheme that restores nothing has no outage to show, least of all zero.</summary>
    private IEnumerable<TimeSpan>? Outages =>
        Swept is { Cases: [_, ..] } && (Swept.Outages.Count > 0 || NotRestored == 0)
            ? Swept.Outages.Where(outage => outage > TimeSpan.Zero).DefaultIfEmpty()
            : null;

    public double Working => Units.Megabits(Plan.Working.Sum());

    public double Spare => Units.Megabits(Plan.Spare.Sum());

    /// <summary>Liu's η = S / W.</summary>
    public double? Redundancy => Working > 0 ? Spare / Working : null;

    public double? Gap => SearchReport.Gap(Plan.Cost, Bound?.Cost);

    public double? WorkingHops => Plan.Placements.Average(placement => placement.Working?.Hops);

    /// <summary>Under segment protection, a tunnel's segments count together.</summary>
    public double? BackupHops =>
        Plan.Placements.Average(placement =>
            placement.Segments.Count > 0 ? placement.Segments.Sum(segment => segment.Backup.Hops) : placement.Backup?.Hops
        );

    public int Blocked => Plan.Placements.Count(placement => placement.Working is null);

    /// <summary>Tunnels that run, but that a protected failure can still take down.</summary>
    public int Exposed { get; } =
        Plan.Placements.Count(placement => placement.Working is not null && Plan.UnprotectedBecause(placement) is not null);
}
