using Emulator.Labs.Import.Drawings;
using Emulator.Labs.Import.Routers;

namespace Emulator.Labs.Import.Backbone;

/// <summary>A device that is taken for a router.</summary>
/// <param name="configuration">Null where it has none that we read.</param>
internal sealed class Site(string name, Device device, ConfiguredRouter? configuration)
{
    public string Name => name;

    public Device Device => device;

    public ConfiguredRouter? Configuration => configuration;

    /// <summary>The interfaces that could be an end of a link.</summary>
    public IReadOnlyList<ConfiguredInterface> Interfaces { get; } = Linkable(configuration);

    /// <summary>False also for a router that still has its factory settings: its cables are then taken as they are drawn.</summary>
    public bool IsConfigured { get; } =
        Linkable(configuration).Exists(port => port.Addresses.Count > 0 || port.Unnumbered is not null);

    private static List<ConfiguredInterface> Linkable(ConfiguredRouter? router) =>
        [
            .. router?.Interfaces.Where(port =>
                port.Name.Kind is InterfaceKind.Port or InterfaceKind.Bundle or InterfaceKind.Bridged
            ) ?? [],
        ];
}

/// <summary>One end of a link: an interface, a port of the drawing, or both.</summary>
internal sealed record End(Site Site, ConfiguredInterface? Interface, Port? Port)
{
    public override string ToString() => $"{Site.Name} {Interface?.Written ?? Port?.Name}".TrimEnd();
}

/// <summary>Two routers that can send each other packets directly.</summary>
/// <param name="Cables">Those of the drawing that lie between them.</param>
internal sealed record Wire(End A, End B, IReadOnlyList<Cable> Cables)
{
    /// <summary>The name of the segment, where more routers than these two are on it.</summary>
    public string? Lan { get; init; }

    public override string ToString() => $"{A.Site.Name}-{B.Site.Name}";
}
