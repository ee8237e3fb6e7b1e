using Emulator.Model;

namespace Emulator.Protection;

/// <summary>What a tunnel can ask for that not every scheme can give.</summary>
internal enum TunnelFeature
{
    /// <summary>Exclusions, affinities and the type of metric.</summary>
    ChoiceOfLinks,

    /// <summary>Bounds on delay and hops.</summary>
    Bounds,
    PathOptions,
    StandbyPath,
    StandbyBandwidth,
    TwoWay,
}

internal static class TunnelFeatures
{
    /// <summary>Why a tunnel's scheme cannot give it what it asks for, with the fix; null if it can.</summary>
    /// <param name="scheme">The one that carries the tunnel.</param>
    public static (string Cause, string Fix)? Refusal(Tunnel tunnel, IScheme scheme)
    {
        var rules = tunnel.Constraints;
        if (rules == Constraints.None && tunnel is { PathOptions: [], StandbyPath: null, StandbyBandwidth: null })
        {
            return null;
        }
        (bool IsAsked, TunnelFeature Feature, string Keys)[] features =
        [
            (rules.ExcludesArcs, TunnelFeature.ChoiceOfLinks, "'exclude' or 'include'"),
            (rules.MetricType != MetricType.Te, TunnelFeature.ChoiceOfLinks, "'metric-type'"),
            (rules.MaxDelay is not null || rules.MaxHops is not null, TunnelFeature.Bounds, "'max-delay' or 'max-hops'"),
            (tunnel.PathOptions is not [], TunnelFeature.PathOptions, "path options or loose hops"),
            (tunnel.StandbyPath is not null, TunnelFeature.StandbyPath, "a 'path' for its backup"),
            (tunnel.StandbyBandwidth is not null, TunnelFeature.StandbyBandwidth, "a 'bandwidth' for its backup"),
            (rules.IsTwoWay, TunnelFeature.TwoWay, "'two-way'"),
        ];
        foreach (var (_, feature, keys) in features.Where(each => each.IsAsked))
        {
            if (scheme.Refuses(feature) is { } reason)
            {
                return (
                    $"Tunnel '{tunnel.Name}' has {keys}, which {scheme.Name} cannot honour: {reason}.",
                    $"Take that out, or give the tunnel another scheme, such as {SchemeMix.DefaultScheme}."
                );
            }
        }

        return null;
    }
}
