using Emulator.Optimization.Recovery.EndToEnd.Arrivals;
using Emulator.Protection;
using Emulator.Protection.Recovery.EndToEnd.Candidates;
using Emulator.Protection.Recovery.Segments.Domains;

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
/// <param name="plan">The requests that are being carried.</param>
internal sealed class Observation(Plan plan, Tally tally, CancellationToken stop)
{
    private readonly Lazy<BprpResult?> relaxation = new(() =>
        plan.Scheme is CandidateScheme scheme ? Bprp.Solve(plan, scheme.Sets, stop) : null
    );

    public Plan Plan => plan;

    public Tally Tally => tally;

    public CancellationToken Stop => stop;

    /// <summary>Null except under <c>map-and-route</c> and <c>segments</c>.</summary>
    public MappedNetwork? Mapped { get; init; }

    /// <summary>Null for a scheme that has no provisioned sets.</summary>
    public BprpResult? Relaxation => relaxation.Value;
}
