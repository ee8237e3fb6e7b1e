using Emulator.Optimization.Arrivals;
using Emulator.Protection;
using Emulator.Protection.Candidates;

namespace Emulator.Experiments.Studies;

/// <summary>What became of the requests that count.</summary>
internal readonly record struct Tally(int Offered, int Blocked, double OfferedBandwidth, double BlockedBandwidth,
    TimeSpan Routing);

/// <summary>A run at one moment: all that a <see cref="Measure"/> may read.</summary>
/// <param name="plan">The requests that are being carried.</param>
internal sealed class Observation(Plan plan, Tally tally, CancellationToken stop)
{
    private readonly Lazy<BprpResult?> relaxation =
        new(() => plan.Scheme is CandidateScheme scheme ? Bprp.Solve(plan, scheme.Sets, stop) : null);

    public Plan Plan => plan;

    public Tally Tally => tally;

    /// <summary>Null for a scheme that has no provisioned sets.</summary>
    public BprpResult? Relaxation => relaxation.Value;
}
