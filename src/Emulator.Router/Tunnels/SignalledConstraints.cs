using Emulator.Model;
using Emulator.Router.Configuration;
using Emulator.Wire;
using Emulator.Wire.Rsvp;

namespace Emulator.Router.Tunnels;

/// <summary>A tunnel's constraints travel in its Path, so that the routers which choose its backups keep to them too.</summary>
internal static class SignalledConstraints
{
    public static (uint ExcludeAny, uint IncludeAny, uint IncludeAll) Affinities(ConstraintConfig config) =>
        (AdminGroups.Mask(config.ExcludeAny), AdminGroups.Mask(config.IncludeAny), AdminGroups.Mask(config.IncludeAll));

    /// <summary>All but the affinities, which have their place in SESSION_ATTRIBUTE and FAST_REROUTE.</summary>
    public static RawObject[] Objects(ConstraintConfig config) =>
        config == ConstraintConfig.None
            ? []
            :
            [
                .. new ExcludeRoute([.. config.ExcludeRouters], [.. config.ExcludeLinks], [.. config.ExcludeSrlgs]).Encode(),
                .. new PathBounds(
                    (uint)(config.MaxDelay?.TotalMicroseconds ?? 0),
                    (uint)(config.MaxHops ?? 0),
                    config.TwoWay,
                    (ushort)config.MetricType
                ).Encode(),
            ];

    /// <summary>FAST_REROUTE has filters of its own for backups (RFC 4090, 4.1).</summary>
    public static ConstraintConfig In(RsvpMessage path)
    {
        var excluded = ExcludeRoute.In(path);
        var bounds = PathBounds.In(path);
        var affinities = path.FastReroute?.Filters is { } filters
            ? (filters.ExcludeAny, filters.IncludeAny, filters.IncludeAll)
            : path.SessionAttribute?.Affinities ?? default;
        return new ConstraintConfig
        {
            ExcludeRouters = excluded.Routers,
            ExcludeLinks = excluded.Links,
            ExcludeSrlgs = excluded.Srlgs,
            ExcludeAny = AdminGroups.Of(affinities.ExcludeAny),
            IncludeAny = AdminGroups.Of(affinities.IncludeAny),
            IncludeAll = AdminGroups.Of(affinities.IncludeAll),
            MaxDelay = bounds.Microseconds == 0 ? null : TimeSpan.FromMicroseconds(bounds.Microseconds),
            MaxHops = bounds.Hops == 0 ? null : int.CreateSaturating(bounds.Hops),
            MetricType = (MetricType)bounds.MetricType,
            TwoWay = bounds.IsTwoWay,
        };
    }
}
