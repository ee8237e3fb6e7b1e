using Emulator.Protection.Paths;

namespace Emulator.Protection;

/// <summary>Menth's two measures of a plan (4.1). They suit any scheme, but none that has blocked a tunnel.</summary>
internal static class BackupEfficiency
{
    /// <summary>B: the capacity for all protected failures, over that of shortest paths with no failure, less one.</summary>
    public static double? RelativeBackup(this Plan plan) =>
        CarriesAll(plan)
        && ShortestPaths.LeastCapacity(plan.Network, plan.Placements.Select(each => each.Tunnel)) is > 0 and var least
            ? ((double)(plan.Working.Sum() + plan.Spare.Sum()) / least) - 1
            : null;

    /// <summary>
    /// ρ: the highest utilisation in any protected failure. Where no link has a capacity, each counts as 1 Mbit/s.
    /// </summary>
    public static double Utilisation(this Plan plan) =>
        new Goal(plan.Network, "utilisation", isReserved: plan.Schemes.All(scheme => scheme.Family.SignalsLsps)).Utilisation([
            .. plan.Working.Zip(plan.Spare, (working, spare) => working + spare),
        ]);

    /// <summary>γ: how much more protected traffic the links could take under this plan than under the reference.</summary>
    public static double? GainOver(this Plan plan, Plan reference) =>
        CarriesAll(plan) && plan.Utilisation() is > 0 and var own ? (reference.Utilisation() / own) - 1 : null;

    private static bool CarriesAll(Plan plan) => plan.Placements.All(placement => placement.Working is not null);
}
