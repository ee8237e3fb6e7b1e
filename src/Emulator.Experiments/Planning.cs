using Emulator.Labs;
using Emulator.Model;
using Emulator.Protection;
using Emulator.Protection.Mixing;

namespace Emulator.Experiments;

/// <summary>From a lab to its scheme's plan, with no packets.</summary>
internal static class Planning
{
    public static SchemeSet Schemes(this Lab lab) => lab.SchemesFrom(SchemeCatalog.All);

    /// <summary>The lab's own scheme, and every other that one of its tunnels has.</summary>
    public static List<IScheme> SchemesInUse(this Lab lab) => lab.Schemes().InUse(lab.AllTunnels);

    public static FailureSet Failures(this Lab lab) => new(lab.Network, lab.Settings.Protection.Against);

    public static PlanRequest PlanRequest(this Lab lab, CancellationToken stop = default) =>
        new(lab.Failures(), lab.Tunnels) { Seed = lab.Seed, Stop = stop };

    public static Plan Plan(this Lab lab, CancellationToken stop = default) => lab.Plan(progress: null, stop);

    public static Plan Plan(this Lab lab, Action<double>? progress, CancellationToken stop) =>
        MixedPlanner.Plan(lab.Schemes(), lab.PlanRequest(stop) with { Progress = progress });
}
