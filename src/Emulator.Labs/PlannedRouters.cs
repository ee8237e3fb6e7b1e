using Emulator.Protection;
using Emulator.Router;
using Emulator.Router.Configuration;

namespace Emulator.Labs;

/// <summary>The schemes that a lab's routers are told to run.</summary>
internal static class PlannedRouters
{
    /// <summary>Every router is told of every tunnel's schemes, since any of them may be a hop of that tunnel.</summary>
    public static RouterSettings Settings(Lab lab)
    {
        var protection = lab.Settings.Protection;
        var usual = Runnable(protection.Scheme);
        var others = protection
            .OtherSchemes.Concat(lab.AllTunnels.SelectMany(tunnel => tunnel.Schemes))
            .Select(Runnable)
            .Except([usual]);
        return lab.Settings with { Protection = protection with { Scheme = usual, OtherSchemes = [.. others] } };
    }

    /// <summary>
    /// Routers that signal a solver's plan cannot ask the solver again. For what the plan does not cover, such as the next
    /// backup after a failure, they run the default scheme.
    /// </summary>
    public static string Runnable(string scheme) => Families.FindScheme(scheme) is null ? SchemeMix.DefaultScheme : scheme;
}
