using Emulator.Labs;
using Emulator.Labs.Reading;
using Emulator.Model;
using Emulator.Protection;
using Emulator.Router;

namespace Emulator.Experiments;

/// <summary>Turns a plan into explicit paths that the lab's routers signal.</summary>
internal static class PlannedRuns
{
    public static Lab WithPlanFile(this Lab lab, Problems file) => new PlanReader(lab, SchemeCatalog.All, file).Read();

    /// <summary>Whether routers cannot run some tunnels' schemes by themselves, and have no plan of them yet.</summary>
    public static bool NeedsPlan(this Lab lab)
    {
        var schemes = lab.Schemes();
        var planned = lab.Tunnels.Where(tunnel => schemes.Of(tunnel)[^1].IsPlanned).ToList();
        return planned.Count > 0 && planned.TrueForAll(tunnel => tunnel is { Planned: null, LoadSharing: null });
    }

    public static void RefusePlanOnlyScheme(this Lab lab)
    {
        if (lab.SchemesInUse().Find(scheme => scheme.IsPlanOnly) is { } baseline)
        {
            var running = Families.SchemesOf(baseline.Family).Last(entry => !entry.Create(SchemeOptions.Defaults).IsPlanOnly);
            throw new InputException(
                lab.Name,
                $"Routers do not run {baseline.Name}, which is a baseline to plan against.",
                $"Use plan, compare or study, or the scheme {running.Name}."
            );
        }
    }

    /// <summary>The lab as routers can run it: with a plan for the tunnels that need one.</summary>
    public static Lab ForRouters(this Lab lab, Action<double>? progress = null, CancellationToken stop = default)
    {
        lab.RefusePlanOnlyScheme();
        return lab.NeedsPlan() ? lab.FollowingWhereNeeded(lab.Plan(progress, stop)) : lab;
    }

    /// <summary>The lab with a plan's paths for the tunnels whose schemes routers cannot run by themselves.</summary>
    public static Lab FollowingWhereNeeded(this Lab lab, Plan plan)
    {
        var planned = lab.Following(plan);
        return planned with
        {
            Tunnels =
            [
                .. plan.Placements.Select(
                    (placement, index) => (plan.SchemeOf(placement).IsPlanned ? planned : lab).Tunnels[index]
                ),
            ],
        };
    }

    /// <summary>The lab with a plan's paths or, under IP routing, its metrics.</summary>
    public static Lab Following(this Lab lab, Plan plan) =>
        plan.Metrics is { } metrics
            ? lab with
            {
                Network = new Network(
                    lab.Network.Routers,
                    [
                        .. lab.Network.Links.Select(
                            (link, index) => link.WithEach((arc, side) => arc with { Metric = metrics[Arc.Of(index, side)] })
                        ),
                    ]
                ),
                Settings = lab.WithOption(Goal.Weights.Name, Goal.Weights.Default).Settings,
            }
            : lab with
            {
                Tunnels =
                [
                    .. plan.Placements.Select(p =>
                        p.LoadSharing is null
                            ? p.Tunnel.On(new PlannedPaths(p.Working, p.Backup))
                            : p.Tunnel with
                            {
                                LoadSharing = p.LoadSharing,
                            }
                    ),
                ],
            };

    public static Lab WithOption(this Lab lab, string name, string value) =>
        lab with
        {
            Settings = lab.Settings with
            {
                Protection = lab.Settings.Protection with
                {
                    Options = new Dictionary<string, string>(lab.Settings.Protection.Options) { [name] = value },
                },
            },
        };
}
