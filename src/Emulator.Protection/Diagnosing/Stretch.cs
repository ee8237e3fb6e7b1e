using Emulator.Model;
using Emulator.Protection.Paths;

namespace Emulator.Protection.Diagnosing;

/// <summary>A standby that goes far out of its way to share spare capacity.</summary>
/// <param name="Quickest">The path with the least delay that would protect the tunnel as well.</param>
/// <param name="Factor">The standby's delay over that path's.</param>
internal sealed record Stretch(Tunnel Tunnel, Route Working, Route Standby, Route Quickest, double Factor)
{
    public const double WorthAWarning = 3;

    /// <summary>In a small network a large factor is only a few hops, which surprises nobody.</summary>
    private const int FewestExtraHops = 4;

    /// <summary>The worst first. A tunnel that has its own bound, or the lab's, is as its user wants it.</summary>
    public static List<Stretch> In(Plan plan) =>
        [
            .. plan
                .Placements.Select(placement => Of(plan, placement))
                .OfType<Stretch>()
                .OrderByDescending(stretch => stretch.Factor),
        ];

    private static Stretch? Of(Plan plan, Placement placement)
    {
        if (
            placement
            is not {
                Working: { } working,
                Backup: { Hops: > FewestExtraHops } standby,
                Tunnel: { StandbyPath: null, Constraints: { MaxStretch: null, BindsWholePaths: false } } tunnel
            }
        )
        {
            return null;
        }

        var tabu = plan
            .Failures.Activating(working, standby)
            .Select(k => plan.Failures[k])
            .Concat(plan.Down)
            .SelectMany(failure => failure.Links);
        return
            plan.Network.Quickest(tunnel, tabu) is { } quickest
            && standby.Hops >= quickest.Hops + FewestExtraHops
            && standby.Delay(plan.Network) / quickest.Delay(plan.Network) is > WorthAWarning and var factor
            ? new Stretch(tunnel, working, standby, quickest, factor)
            : null;
    }
}
