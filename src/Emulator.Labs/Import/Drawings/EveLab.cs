using System.Xml.Linq;
using Emulator.Model;
using static Emulator.Labs.Import.XmlNetworks;

namespace Emulator.Labs.Import.Drawings;

/// <summary>A <c>.unl</c> lab of EVE-NG, PNETLab or UNetLab. Every Ethernet cable is a network of its own.</summary>
internal static class EveLab
{
    public static Drawing? TryRead(XElement root, Problems problems)
    {
        if (!Is(root, "lab"))
        {
            return null;
        }

        var drawing = new Drawing("an EVE-NG lab", problems);
        var nodes = Below(root, "node").ToList();
        var configurations = Below(root, "config").ToLookup(config => Attribute(config, "id"));
        foreach (var node in nodes)
        {
            var id = Attribute(node, "id");
            var kind = $"{Attribute(node, "template") ?? Attribute(node, "type")} {Attribute(node, "image")}";
            var device = drawing.Add(
                id,
                new Device(
                    Attribute(node, "name") ?? id ?? "",
                    Line(node),
                    DeviceKinds.RoleOf(kind) is Role.Unknown ? $"{kind} {Attribute(node, "icon")}" : kind
                )
                {
                    Place = Drawing.PlaceOf(Attribute(node, "left")?.TrimEnd('%'), Attribute(node, "top")?.TrimEnd('%')),
                }
            );

            // A lab may hold several sets of configurations, of which the node names one.
            if (
                configurations[id]
                    .OrderByDescending(config =>
                        (Attribute(config.Parent, "id") == Attribute(node, "config"), Attribute(config.Parent, "id") is null)
                    )
                    .FirstOrDefault() is
                { } stored
            )
            {
                drawing.Embed(device, Decode(stored, problems.In($"{problems.Source}[{device.Name}]"), problems));
            }
        }

        var ports = nodes
            .Where(node => drawing.Find(Attribute(node, "id")) is not null)
            .SelectMany(node => Below(node, "interface").Select(port => (Node: Attribute(node, "id"), Element: port)))
            .ToList();
        var networks = Below(root, "network").ToLookup(network => Attribute(network, "id"));
        foreach (
            var attached in ports
                .GroupBy(port => Attribute(port.Element, "network_id"))
                .Where(group => group.Key is not (null or "" or "0"))
        )
        {
            var network = networks[attached.Key].FirstOrDefault();
            var first = attached.First().Element;
            drawing.Add(
                new Cable(Line(first), [.. attached.Select(port => PortOf(port.Node, port.Element)).OfType<Port>()])
                {
                    Name = Attribute(network, "name"),
                    IsCloud = Attribute(network, "type") is ['p' or 'P', ..] or ['n' or 'N', ..],
                    Values = Quality(attached.Select(port => port.Element), Line(first)),
                }
            );
        }

        var byId = ports.ToLookup(port => (port.Node, Attribute(port.Element, "id")), port => port.Element);
        HashSet<XElement?> joined = [];
        foreach (var (node, serial) in ports.Where(port => Attribute(port.Element, "remote_id") is not (null or "" or "0")))
        {
            var remote = Attribute(serial, "remote_id");
            var far = byId[(remote, Attribute(serial, "remote_if"))].FirstOrDefault();
            if (joined.Add(serial))
            {
                joined.Add(far);
                drawing.Join(Line(serial), PortOf(node, serial), drawing.PortOf(remote, Attribute(far, "name"), Line(serial)));
            }
        }

        return drawing;

        // The vMX's ports have two names, as in em2/ge-0/0/0.
        Port? PortOf(string? node, XElement port) =>
            drawing.PortOf(
                node,
                Attribute(port, "name") is { } name && name.IndexOf("ge-", StringComparison.Ordinal) is > 0 and var at
                    ? name[at..]
                    : Attribute(port, "name"),
                Line(port)
            );
    }

    private static Entry Quality(IEnumerable<XElement> ports, int line)
    {
        (string Attribute, string Key)[] keys =
        [
            ("delay", "delay (ms)"),
            ("bandwidth", "capacity (kbit/s)"),
            ("loss", "loss"),
            ("jitter", "jitter"),
            ("suspend", "disabled"),
        ];
        return ports
            .SelectMany(port => keys.Select(each => (each.Key, Value: Attribute(port, each.Attribute))))
            .Aggregate(new Entry(line), (values, each) => values.Add(each.Key, each.Value == "0" ? null : each.Value));
    }

    private static string? Decode(XElement config, Problems inside, Problems problems)
    {
        var bytes = new byte[config.Value.Length];
        if (Convert.TryFromBase64String(config.Value, bytes, out var length))
        {
            return TextFile.Decode(bytes.AsSpan(0, length), inside);
        }

        problems.Error(Line(config), "This configuration is not in Base64.", "Export the lab again.");
        return null;
    }
}
