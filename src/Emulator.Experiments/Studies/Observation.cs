using Emulator.Protection;

namespace Emulator.Experiments.Studies;

/// <summary>What became of the requests that count.</summary>
internal readonly record struct Tally(
    int Offered,
    int Blocked,
    double OfferedBandwidth,
    double BlockedBandwidth,
    TimeSpan Routing
)
{
    /// <summary>How many of those that were routed added less spare capacity than their segments would need alone.</summary>
    public int Sharing { get; init; }
}

/// <summary>A run at one moment: all that a <see cref="Measure"/> may read.</summary>
/// <param name="Plan">The requests that are being carried.</param>
internal sealed record Observation(StudiedNetwork Network, Plan Plan, Tally Tally, CancellationToken Stop);
