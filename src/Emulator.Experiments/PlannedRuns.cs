using Emulator.Labs;
using Emulator.Labs.Reading;
using Emulator.Model;
using Emulator.Optimization;
using Emulator.Protection;
using Emulator.Protection.Schemes;

namespace Emulator.Experiments;

/// <summary>Turns a plan into explicit paths that the lab's routers signal.</summary>
internal static class PlannedRuns
{
    public static Lab WithPlanFile(this Lab lab, Problems file) => new PlanReader(lab, file).Read(SchemeCatalog.All);

    /// <summary>Whether routers cannot run the lab's scheme by themselves, and have no plan of it yet.</summary>
    public static bool NeedsPlan(this Lab lab) =>
        RouterSchemes.Find(lab.Settings.Protection.Scheme) is null && lab.Scheme() is ICentralScheme or IOnlineScheme
        && lab.Tunnels.All(tunnel => tunnel.Planned is null);

    /// <summary>The lab as routers can run it: with its scheme's plan, if it needs one.</summary>
    public static Lab ForRouters(this Lab lab, Action<double>? progress = null, CancellationToken stop = default)
    {
        if (!lab.NeedsPlan())
        {
            return lab;
        }

        if (lab.Tunnels.Count == 0)
        {
            return lab with { Settings = PlannedRouters.WithSsr(lab.Settings) };
        }

        var plan = lab.Scheme().Plan(lab.PlanRequest(stop) with { Progress = progress });
        return lab with { Tunnels = [.. plan.Placements.Select(p => p.Tunnel.On(new PlannedPaths(p.Working, p.Backup)))] };
    }
}
