using Emulator.Labs.Documents;
using Emulator.Model;
using static Emulator.Labs.Import.Drawings.Drawing;

namespace Emulator.Labs.Import.Drawings;

/// <summary>A <c>.gns3</c> project of version 1 or later. Its configurations lie in the project's folder.</summary>
internal static class Gns3Project
{
    private static readonly string[] Emulators = ["dynamips", "iou", "docker"];
    private static readonly string[] ConfigurationNames = ["startup-config.cfg", "initial-config.cfg", "etc/frr/frr.conf"];

    public static Drawing? TryRead(Item root, Problems problems)
    {
        if (
            root.Under("topology").FirstOrDefault() is not MapItem topology
            || !(
                Text(root, "type")?.ToLowerInvariant() == "topology"
                || Text(root, "project-id") is not null
                || topology.Under("nodes").Any(node => Text(node, "node-id") is not null)
            )
        )
        {
            return null;
        }

        var drawing = new Drawing("a GNS3 project", problems);
        Dictionary<(string?, string?), string?> portNames = [];
        foreach (var node in topology.Under("nodes"))
        {
            var id = Text(node, "node-id", "id");
            var properties = node.Under("properties").FirstOrDefault();
            var type = Text(node, "node-type", "type") ?? "";
            var device = drawing.Add(
                id,
                new Device(Text(node, "name") ?? Text(properties, "name") ?? id ?? "", node.Line, KindOf(type, node, properties))
                {
                    Place = PlaceOf(Text(node, "x"), Text(node, "y")),
                }
            );
            drawing.Attach(device, Configurations(Text(root, "name"), Text(node, "node-id", "vm-id"), properties));
            foreach (var port in node.Under("ports"))
            {
                portNames[(id, Text(port, "id"))] = Text(port, "name");
            }
        }

        foreach (var link in topology.Under("links").OfType<MapItem>())
        {
            var ends = link.Under("nodes").ToList();
            var values = new Entry(link.Line).Add("disabled", Text(link, "suspend"));
            foreach (var (filter, amounts) in link.Under("filters").SelectMany(filters => filters.Pairs()))
            {
                var amount = ((amounts as ListItem)?.Items is [Scalar first, ..] ? first : null)?.Text;
                values.Add(filter.Text == "delay" ? "delay (ms)" : filter.Text, amount == "0" ? null : amount);
            }

            drawing.Join(link.Line, End(0, "source"), End(1, "destination"), values);

            Port? End(int index, string side) =>
                ends.ElementAtOrDefault(index) is { } end
                    ? drawing.PortOf(Text(end, "node-id"), PortName(drawing, end), link.Line)
                    : drawing.PortOf(
                        Text(link, $"{side}-node-id"),
                        portNames.GetValueOrDefault((Text(link, $"{side}-node-id"), Text(link, $"{side}-port-id"))),
                        link.Line
                    );
        }

        return drawing;
    }

    /// <summary>A virtual machine is told by its image, or else by the symbol that it is drawn with.</summary>
    private static string KindOf(string type, Item node, Item? properties)
    {
        var kind =
            $"{type} {Path.GetFileName(Text(properties, "hda-disk-image", "image", "path", "vmname")?.Replace('\\', '/'))}";
        var symbol = Path.GetFileNameWithoutExtension(Text(node, "symbol", "default-symbol")) ?? "";
        return
            DeviceKinds.RoleOf(kind) is Role.Unknown
            || (DeviceKinds.RoleOf(kind) is Role.Router && DeviceKinds.RoleOf(symbol) is Role.Switch)
            ? $"{kind} {symbol}"
            : kind;
    }

    /// <summary>A port's label can be edited. Dynamips and IOU number their ports as IOS does, which is surer.</summary>
    private static string? PortName(Drawing drawing, Item end) =>
        drawing.Find(Text(end, "node-id"))?.Kind.Split(' ')[0].ToLowerInvariant() is "dynamips" or "iou"
        && int.TryParse(Text(end, "port-number"), out var port)
        && port < 16
            ? $"{Text(end, "adapter-number")}/{port}"
            : Text(end.Under("label").FirstOrDefault(), "text");

    private static IEnumerable<string> Configurations(string? project, string? id, Item? properties)
    {
        var named = Text(properties, "startup-config", "initial-config");
        string[] names =
        [
            $"configs/i{Text(properties, "dynamips-id")}_startup-config.cfg",
            .. ConfigurationNames,
            .. named is null ? [] : new[] { named },
        ];
        return from files in new[] { "project-files", $"{project}-files" }
            from emulator in Emulators
            from folder in new[] { $"{files}/{emulator}/{id}", $"{files}/{emulator}" }
            from name in names
            select $"{folder}/{name}";
    }
}
