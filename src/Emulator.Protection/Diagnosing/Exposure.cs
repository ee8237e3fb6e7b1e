namespace Emulator.Protection.Diagnosing;

/// <summary>Why a tunnel is blocked, or why a protected failure can still take it down.</summary>
internal enum ExposureCause
{
    /// <summary>The tunnel asks for no protection.</summary>
    NotAsked,

    /// <summary>No path exists, whatever the capacity.</summary>
    Topology,

    /// <summary>A path exists, but only over links that are down now.</summary>
    Failure,

    /// <summary>A path exists, but none that keeps to the tunnel's constraints, and clear of what is drained.</summary>
    Constraint,

    /// <summary>A way round the failure exists, but no backup for this working path can also take it.</summary>
    Trap,

    /// <summary>Links are short of capacity.</summary>
    Capacity,

    /// <summary>The scheme's limits or choices, where the links have room.</summary>
    Scheme,

    /// <summary>The planned paths, where the links have room.</summary>
    Plan,

    /// <summary>The routers were still at work.</summary>
    Unsettled,
}

/// <summary>The bit/s that an arc lacks for one tunnel, while all other tunnels stay where they are.</summary>
internal readonly record struct Shortage(int Arc, long Amount);

/// <summary>One cause, and the sentence that tells it.</summary>
internal sealed record Reason(ExposureCause Cause, string Sentence)
{
    public IReadOnlyList<Shortage> Shortages { get; init; } = [];
}

/// <summary>What can still take a tunnel down. It has no reasons if the tunnel survives every protected failure.</summary>
internal sealed record Exposure(params IReadOnlyList<Reason> Reasons)
{
    public IEnumerable<ExposureCause> Causes => Reasons.Select(reason => reason.Cause).Distinct();

    public IEnumerable<Shortage> Shortages => Reasons.SelectMany(reason => reason.Shortages);

    public string? Sentence => Reasons.Count == 0 ? null : string.Join(' ', Reasons.Select(reason => reason.Sentence));
}
