using Emulator.Labs;
using Emulator.Labs.Reading;
using Emulator.Model;
using Emulator.Optimization;
using Emulator.Protection;
using Emulator.Protection.Recovery;
using Emulator.Protection.Recovery.IpReroute;
using Emulator.Protection.Recovery.Multipath;

namespace Emulator.Experiments;

/// <summary>Turns a plan into explicit paths that the lab's routers signal.</summary>
internal static class PlannedRuns
{
    public static Lab WithPlanFile(this Lab lab, Problems file) => new PlanReader(lab, file).Read(SchemeCatalog.All);

    /// <summary>Whether routers cannot run the lab's scheme by themselves, and have no plan of it yet.</summary>
    public static bool NeedsPlan(this Lab lab) =>
        (
            lab.Scheme() is MultipathScheme { IsPlanned: true } or IgpScheme { IsPlanned: true }
                ? lab.Tunnels.Count > 0
                : RouterSchemes.Find(lab.Settings.Protection.Scheme) is null && lab.Scheme() is ICentralScheme or IOnlineScheme
        ) && lab.Tunnels.All(tunnel => tunnel is { Planned: null, LoadSharing: null });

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

        return lab.Following(lab.Scheme().Plan(lab.PlanRequest(stop) with { Progress = progress }));
    }

    /// <summary>The lab with a plan's paths or, under IP routing, its metrics.</summary>
    public static Lab Following(this Lab lab, Plan plan) =>
        plan.Metrics is { } metrics
            ? lab with
            {
                Network = new Network(
                    lab.Network.Routers,
                    [.. lab.Network.Links.Zip(metrics, (link, metric) => link with { Metric = metric })]
                ),
                Settings = lab.WithOption(IgpScheme.Weights.Name, IgpScheme.Weights.Default).Settings,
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
