using Emulator.Labs.Import.Drawings;
using Emulator.Labs.Import.Routers;
using Emulator.Model;

namespace Emulator.Labs.Import.Backbone;

/// <summary>Cables that switches join into one, and the routers' ports on them.</summary>
internal sealed class Segment(List<Cable> cables, List<End> ends)
{
    public List<Cable> Cables => cables;

    /// <summary>An end's interface is the one that its port is named after, if there is one.</summary>
    public List<End> Ends => ends;

    public bool HasCloud => cables.Exists(cable => cable.LeadsOut);

    public string Name =>
        cables.SelectMany(cable => cable.Ports).FirstOrDefault(port => port.Device.Role == Role.Switch)?.Device.Name
        ?? cables[0].Name
        ?? $"lan-{ends[0].Site.Name}";

    public static List<Segment> Of(Drawing drawing, List<Site> sites, Problems problems)
    {
        var siteOf = sites.ToDictionary(site => site.Device);
        var down = drawing.Cables.Where(cable => Cells.IsDown(cable.Values)).ToList();
        if (down is [var first, ..])
        {
            problems.LeaveOut(
                first.Line,
                $"Links that are down are left out: {Cells.Some(down.Select(cable => string.Join('-', cable.Ports.Select(port => port.Device.Name))))}."
            );
        }

        var up = drawing.Cables.Except(down).ToList();
        var atSwitch = up.SelectMany(cable => cable.Ports.Where(Bridges).Select(port => (port.Device, cable)))
            .ToLookup(each => each.Device, each => each.cable);
        HashSet<Cable> taken = [];
        HashSet<Device> crossed = [];
        List<Segment> segments = [];
        foreach (var start in up.Where(taken.Add))
        {
            List<Cable> joined = [start];
            for (var i = 0; i < joined.Count; i++)
            {
                joined.AddRange(
                    joined[i]
                        .Ports.Where(Bridges)
                        .Select(port => port.Device)
                        .Where(crossed.Add)
                        .SelectMany(device => atSwitch[device])
                        .Where(taken.Add)
                        .ToList()
                );
            }

            var ends = joined.SelectMany(cable => cable.Ports).Select(EndAt).OfType<End>();
            segments.Add(
                new Segment(
                    joined,
                    [.. ends.Where(end => InterfaceName.Of(end.Port?.Name ?? "").Kind != InterfaceKind.Management)]
                )
            );
        }

        return segments;

        End? EndAt(Port port) =>
            siteOf.TryGetValue(port.Device.Chassis ?? port.Device, out var site) ? new End(site, Named(site, port), port) : null;

        // A switch that routes may have routed ports too.
        bool Bridges(Port port) => port.Device.Role == Role.Switch && EndAt(port)?.Interface?.Addresses is null or [];
    }

    /// <summary>A port may be named by its number alone. Under Junos a port may have only its units in the configuration.</summary>
    private static ConfiguredInterface? Named(Site site, Port port)
    {
        var name = InterfaceName.Of(port.Name);
        return site
            .Interfaces.Where(each =>
                each.Name.Main == name
                || (name.Type == "" && each.Name.Kind == InterfaceKind.Port && each.Name.Main.Number == name.Number)
            )
            .MinBy(each => each.Name.Number.Length);
    }
}
