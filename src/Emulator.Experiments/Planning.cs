using Emulator.Labs;
using Emulator.Model;
using Emulator.Optimization;
using Emulator.Protection;

namespace Emulator.Experiments;

/// <summary>From a lab to its scheme's plan, with no packets.</summary>
internal static class Planning
{
    public static IScheme Scheme(this Lab lab) =>
        lab.OwnScheme
        ?? SchemeCatalog.Find(lab.Settings.Protection.Scheme)!.Create(new SchemeOptions(lab.Settings.Protection.Options));

    public static FailureSet Failures(this Lab lab) => new(lab.Network, lab.Settings.Protection.Against);

    public static PlanRequest PlanRequest(this Lab lab, CancellationToken stop = default) =>
        new(lab.Failures(), lab.Tunnels) { Seed = lab.Seed, Stop = stop };

    public static Plan Plan(this Lab lab, CancellationToken stop = default) => lab.Scheme().Plan(lab.PlanRequest(stop));
}
