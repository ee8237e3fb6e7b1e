using Emulator.Experiments.Studies;
using Emulator.Model;
using Emulator.Optimization.Recovery.EndToEnd.Arrivals;
using Emulator.Protection;
using Emulator.Protection.Recovery.EndToEnd;
using Emulator.Protection.Recovery.EndToEnd.Arrivals;

namespace Emulator.Experiments.Recovery.EndToEnd;

/// <summary>Requests that each get a working path and a standby as they arrive.</summary>
internal sealed class StandbyStudy(IOnlineScheme scheme, FailureSet failures) : StudiedNetwork
{
    private readonly Admissions network = new(scheme, failures);

    /// <summary>Three measures read the same linear program, which is solved once for each look at the network.</summary>
    private (Observation Of, BprpResult? Result)? solved;

    public static IEnumerable<Measure> Measures =>
        [
            new("bound", "LP bound on spare capacity (Mbit/s)", o => Relaxation(o)?.Bound),
            Measure.Share("gap", "Spare capacity over the LP bound", o =>
                SearchReport.Gap(Units.Megabits(o.Plan.Spare.Sum()), Relaxation(o)?.Bound)
            ),
            Measure.Share("rounded-gap", "The rounded LP solution over the bound", o =>
                Relaxation(o) is { } lp ? SearchReport.Gap(lp.Rounded, lp.Bound) : null
            ),
        ];

    public override Action? Offer(Tunnel tunnel, CancellationToken stop)
    {
        if (network.Admit(tunnel) is not { } call)
        {
            return null;
        }

        if (call.IsExposed)
        {
            network.Release(call);
            return null;
        }

        network.Adjust(stop);
        return () => network.Release(call);
    }

    public override Plan Snapshot() => Plan.Of(scheme, network.State, [.. network.Calls.Select(call => call.Placement)]);

    /// <summary>Null for a scheme that has no provisioned sets of candidates.</summary>
    private static BprpResult? Relaxation(Observation observed)
    {
        if (observed is not { Network: StandbyStudy study, Plan.Scheme: CandidateScheme scheme })
        {
            return null;
        }

        if (!ReferenceEquals(study.solved?.Of, observed))
        {
            study.solved = (observed, Bprp.Solve(observed.Plan, scheme.Sets, observed.Stop));
        }

        return study.solved?.Result;
    }
}
