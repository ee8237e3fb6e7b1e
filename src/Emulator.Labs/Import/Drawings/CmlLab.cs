using Emulator.Labs.Documents;
using Emulator.Labs.Import.Vendors;
using Emulator.Model;
using static Emulator.Labs.Import.Drawings.Drawing;

namespace Emulator.Labs.Import.Drawings;

/// <summary>A lab of Cisco Modeling Labs 2, which holds its nodes' configurations.</summary>
internal static class CmlLab
{
    public static Drawing? TryRead(Item root, Problems problems)
    {
        if (!root.Under("lab").OfType<MapItem>().Any() && !root.Under("nodes").Any(node => node.Under("node-definition").Any()))
        {
            return null;
        }

        var drawing = new Drawing("a Cisco CML lab", problems);
        Dictionary<(string?, string?), string?> portNames = [];
        foreach (var node in root.Under("nodes"))
        {
            var id = Text(node, "id");
            var kind = Text(node, "node-definition") ?? "";
            var label = Text(node, "label", "id") ?? "";
            var device = drawing.Add(
                id,
                new Device(label, node.Line, kind)
                {
                    Place = PlaceOf(Text(node, "x"), Text(node, "y")),
                    HasStandInName =
                        label.TrimEnd("0123456789".ToCharArray()) is [.. var stem, '-']
                        && kind.StartsWith(stem, StringComparison.OrdinalIgnoreCase),
                }
            );
            // A node may have further files, such as the configuration that it had when it was new.
            var files = node.Under("configuration")
                .Select(file => file is Scalar { IsEmpty: false } whole ? whole.Text : Text(file, "content"))
                .OfType<string>();
            drawing.Embed(device, files.OrderByDescending(Configurations.Recognises).FirstOrDefault());

            foreach (var port in node.Under("interfaces"))
            {
                portNames[(id, Text(port, "id"))] = Text(port, "label");
            }
        }

        foreach (var link in root.Under("links").OfType<MapItem>())
        {
            drawing.Join(link.Line, End(link, "n1", "i1"), End(link, "n2", "i2"), Conditioning(link));
        }

        return drawing;

        Port? End(Item link, string node, string port) =>
            drawing.PortOf(Text(link, node), portNames.GetValueOrDefault((Text(link, node), Text(link, port))), link.Line);
    }

    /// <summary>A link that loses every packet is down.</summary>
    private static Entry Conditioning(Item link)
    {
        var values = new Entry(link.Line);
        if (link.Under("conditioning").FirstOrDefault() is { } set && Text(set, "enabled")?.ToLowerInvariant() != "false")
        {
            values
                .Add("delay (ms)", Value("latency"))
                .Add("capacity (kbit/s)", Value("bandwidth"))
                .Add("jitter", Value("jitter"));
            values.Add(
                Value("loss") is "100" or "100.0" ? "status" : "loss",
                Value("loss") is "100" or "100.0" ? "down" : Value("loss")
            );

            string? Value(string key) => Text(set, key) is not ("0" or "0.0") and var text ? text : null;
        }

        return values;
    }
}
