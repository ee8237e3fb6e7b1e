using System.Xml;
using System.Xml.Linq;
using Emulator.Experiments.Output;
using Emulator.Labs;
using Emulator.Labs.Import;
using Emulator.Labs.Writing;
using Emulator.Model;

namespace Emulator.Experiments.Exporting;

/// <summary>A lab's network for other tools. The GraphML file and the folder of CSV files read back as the same lab.</summary>
internal static class GraphExport
{
    private static readonly XNamespace GraphMlSpace = "http://graphml.graphdrawing.org/xmlns";

    private static readonly Column<Node>[] RouterColumns =
    [
        new("label", "string", router => router.Name),
        new("longitude", "double", router => router.Longitude),
        new("latitude", "double", router => router.Latitude),
        new("domain", "string", router => router.Domain),
    ];

    private static readonly Column<Link>[] LinkColumns =
    [
        new("name", "string", link => link.Name),
        new("capacity_mbps", "double", link => link.Capacity / (decimal)Units.Mega),
        new("delay_ms", "double", link => link.Delay.Ticks / (decimal)TimeSpan.TicksPerMillisecond),
        new("metric", "int", link => link.Metric),
        new("srlgs", "string", link => link.Srlgs.Count == 0 ? null : NameList.Join(link.Srlgs)),
    ];

    /// <summary>Each router's and each link's values under the names of the columns, for a format that has a place for any keys.</summary>
    public static (List<string> Routers, List<string> Links) AsYaml(Lab lab, LabRemainder remainder)
    {
        var linkColumns = ColumnsOfLinks(lab.Network, remainder);
        return (
            [.. lab.Network.Routers.Select(router => Map(RouterColumns, router))],
            [.. lab.Network.Links.Select(link => Map(linkColumns, link))]
        );

        static string Map<T>(Column<T>[] columns, T item) =>
            $"{{{string.Join(", ", columns.Where(column => column.Value(item) is not null).Select(column => $"{column.Name}: {LabWriter.Text($"{column.Value(item)}")}"))}}}";
    }

    /// <summary>With our own two columns, where the lab needs them.</summary>
    private static Column<Link>[] ColumnsOfLinks(Network network, LabRemainder remainder)
    {
        var indices = network.Links.Index().ToDictionary(each => each.Item.Name, each => each.Index);
        Column<Link> keys = new(Columns.LabKeys, "string", link => remainder.OfLinks[indices[link.Name]]);
        Column<Link> order = new("mplsemu_order", "int", link => indices[link.Name] + 1);
        return
        [
            .. LinkColumns,
            .. remainder.OfLinks.Any(rest => rest is not null) ? new[] { keys } : [],
            .. remainder.NeedsOrder ? new[] { order } : [],
        ];
    }

    public static string GraphMl(Lab lab)
    {
        var network = lab.Network;
        var remainder = new LabRemainder(lab);
        var linkColumns = ColumnsOfLinks(network, remainder);
        Column<LabRemainder>[] labColumns = [new(Columns.LabKeys, "string", whole => whole.Rest(hasTunnelTable: false))];
        var graph = new XElement(
            GraphMlSpace + "graph",
            new XAttribute("edgedefault", "undirected"),
            Data(labColumns, remainder, "lab-"),
            network.Routers.Select(
                (router, index) =>
                    new XElement(GraphMlSpace + "node", new XAttribute("id", $"n{index}"), Data(RouterColumns, router))
            ),
            network.Links.Select(link => new XElement(
                GraphMlSpace + "edge",
                new XAttribute("source", $"n{link.A}"),
                new XAttribute("target", $"n{link.B}"),
                Data(linkColumns, link)
            ))
        );
        var root = new XElement(
            GraphMlSpace + "graphml",
            Keys(RouterColumns, "node"),
            Keys(linkColumns, "edge"),
            Keys(labColumns, "graph", "lab-"),
            graph
        );
        return $"<?xml version=\"1.0\" encoding=\"utf-8\"?>\n{root}\n";

        static IEnumerable<XElement> Keys<T>(Column<T>[] columns, string owner, string prefix = "") =>
            columns.Select(column => new XElement(
                GraphMlSpace + "key",
                new XAttribute("id", prefix + column.Name),
                new XAttribute("for", owner),
                new XAttribute("attr.name", column.Name),
                new XAttribute("attr.type", column.Type)
            ));

        static IEnumerable<XElement> Data<T>(Column<T>[] columns, T item, string prefix = "") =>
            columns
                .Where(column => column.Value(item) is not null)
                .Select(column => new XElement(
                    GraphMlSpace + "data",
                    new XAttribute("key", prefix + column.Name),
                    string.Concat($"{column.Value(item)}".Where(c => XmlConvert.IsXmlChar(c) || char.IsSurrogate(c)))
                ));
    }

    /// <summary>With a cluster for each domain.</summary>
    public static string Graphviz(Lab lab)
    {
        var network = lab.Network;
        List<string> lines = [$"graph {Quoted(lab.Name)} {{"];
        foreach (var (number, domain) in network.Routers.Index().GroupBy(router => router.Item.Domain).Index())
        {
            var nodes = domain.Select(router => $"  n{router.Index} [label={Quoted(router.Item.Name)}];");
            lines.AddRange(
                domain.Key is null
                    ? nodes
                    :
                    [
                        $"  subgraph cluster_{number} {{",
                        $"    label={Quoted(domain.Key)};",
                        .. nodes.Select(node => "  " + node),
                        "  }",
                    ]
            );
        }

        lines.AddRange(
            network.Links.Select(link =>
                $"  n{link.A} -- n{link.B} [label="
                + Quoted((link.Capacity is { } capacity ? Units.Bandwidth(capacity) + ", " : "") + Units.Time(link.Delay))
                + "];"
            )
        );
        return string.Join('\n', lines) + "\n}\n";

        static string Quoted(string text) => $"\"{text.Replace("\\", "\\\\").Replace("\"", "\\\"").Replace("&", "&amp;")}\"";
    }

    public static IEnumerable<(string Name, string Text)> Tables(Lab lab)
    {
        var routers = lab.Network.Routers;
        var remainder = new LabRemainder(lab);
        var linkColumns = ColumnsOfLinks(lab.Network, remainder);
        yield return (
            ExportedTables.Routers,
            Csv.Text(
                RouterColumns.Select(column => column.Name),
                routers.Select(router => RouterColumns.Select(column => column.Value(router)))
            )
        );
        yield return (
            ExportedTables.Links,
            Csv.Text(
                ["source", "target", .. linkColumns.Select(column => column.Name)],
                lab.Network.Links.Select(link =>
                    linkColumns.Select(column => column.Value(link)).Prepend(routers[link.B].Name).Prepend(routers[link.A].Name)
                )
            )
        );
        yield return (
            ExportedTables.Tunnels,
            Csv.Text(
                ["source", "target", "name", "demand_mbps"],
                lab.Tunnels.Select(tunnel =>
                    new object[]
                    {
                        routers[tunnel.From].Name,
                        routers[tunnel.To].Name,
                        tunnel.Name,
                        tunnel.Bandwidth / (decimal)Units.Mega,
                    }
                )
            )
        );
        yield return (ExportedTables.Rest, remainder.Rest(hasTunnelTable: true));
    }

    /// <param name="Type">As GraphML calls it.</param>
    private sealed record Column<T>(string Name, string Type, Func<T, object?> Value);
}
