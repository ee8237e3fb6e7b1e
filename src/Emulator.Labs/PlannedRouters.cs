using Emulator.Model;
using Emulator.Protection.Recovery;
using Emulator.Protection.Recovery.EndToEnd.Schemes;
using Emulator.Protection.Recovery.Segments.Domains;
using Emulator.Router.Configuration;

namespace Emulator.Labs;

internal static class PlannedRouters
{
    /// <summary>
    /// Routers that signal a solver's plan cannot ask the solver again. For what the plan does not cover, such as the next
    /// backup after a failure, they run SSR.
    /// </summary>
    public static RouterSettings Settings(Lab lab)
    {
        RefusePlanOnlyScheme(lab);
        return RouterSchemes.Find(lab.Settings.Protection.Scheme) is null && lab.Tunnels.Any(tunnel => tunnel.Planned is not null)
            ? WithSsr(lab.Settings)
            : lab.Settings;
    }

    /// <summary>Route-and-Map is a baseline, and the exact mapping needs a solver, which no router has.</summary>
    public static bool IsPlanOnly(string scheme) => scheme == RouteAndMap.Entry.Name || scheme == MapAndRoute.ExactName;

    public static void RefusePlanOnlyScheme(Lab lab)
    {
        var scheme = lab.Settings.Protection.Scheme;
        if (IsPlanOnly(scheme))
        {
            throw new InputException(
                lab.Name,
                $"Routers do not run {scheme}, which is a baseline to plan against.",
                $"Use plan, compare or study, or the scheme {MapAndRoute.Entry.Name}."
            );
        }
    }

    public static RouterSettings WithSsr(RouterSettings settings) =>
        settings with
        {
            Protection = settings.Protection with { Scheme = Ssr.Entry.Name },
        };
}
