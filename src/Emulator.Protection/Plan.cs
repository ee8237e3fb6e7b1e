using Emulator.Model;
using Emulator.Protection.Diagnosing;

namespace Emulator.Protection;

/// <summary>Where a tunnel runs. It has no working path when it is blocked.</summary>
internal sealed record Placement(Tunnel Tunnel, Route? Working, Route? Backup)
{
    /// <summary>Under segment protection, what stands in place of the one backup.</summary>
    public IReadOnlyList<BackupSegment> Segments { get; init; } = [];

    /// <summary>Under a multipath scheme, all its paths. The working path is then the one that carries most.</summary>
    public LoadSharing? LoadSharing { get; init; }
}

/// <summary>Every tunnel's paths, and the bit/s that each arc books for them: from a planner, or read from the routers.</summary>
internal sealed record Plan(
    IScheme Scheme,
    FailureSet Failures,
    IReadOnlyList<Placement> Placements,
    IReadOnlyList<long> Working,
    IReadOnlyList<long> Spare
)
{
    public Network Network => Failures.Network;

    /// <summary>What the search that made the plan knows about its quality.</summary>
    public SearchReport? Search { get; init; }

    /// <summary>Under IP routing, each link's metric.</summary>
    public IReadOnlyList<int>? Metrics { get; init; }

    /// <summary>Whether it was read from routers that were still at work, so that what is missing may yet come.</summary>
    public bool IsUnsettled { get; init; }

    /// <summary>Liu's objective (9). Without link costs, it is the spare capacity in Mbit/s.</summary>
    public double Cost =>
        Network.IsPriced
            ? Enumerable.Range(0, Spare.Count).Sum(arc => Network.LinkOf(arc).Cost.Of(Spare[arc]))
            : Units.Megabits(Spare.Sum());

    /// <summary>The spare capacity that the same backups would need if none shared.</summary>
    public long UnsharedSpare =>
        Placements.Sum(placement =>
            (placement.Backup?.Hops ?? placement.Segments.Sum(segment => segment.Backup.Hops))
            * Scheme.BackupBandwidth(placement.Tunnel)
        );

    /// <summary>
    /// Whether the spare capacity is less than a figure. RSVP carries bandwidth as a 32-bit float, so routers book 100G as
    /// 99.99999G; that much less does not count.
    /// </summary>
    public bool HasLessSpareThan(long bitsPerSecond) => Spare.Sum() < bitsPerSecond - (bitsPerSecond >> 22);

    public static Plan Of(IScheme scheme, NetworkState state, IReadOnlyList<Placement> placements) =>
        new(
            scheme,
            state.Failures,
            placements,
            [.. state.Working],
            [.. Enumerable.Range(0, state.Network.ArcCount).Select(state.Spare)]
        );

    /// <summary>
    /// A sentence that names what can still take a tunnel down, or null when it survives every protected failure.
    /// </summary>
    public string? UnprotectedBecause(Placement placement) => new Diagnosis(this).Explain(placement);
}
