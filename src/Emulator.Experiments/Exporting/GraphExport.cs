using System.Xml;
using System.Xml.Linq;
using Emulator.Experiments.Output;
using Emulator.Labs;
using Emulator.Model;

namespace Emulator.Experiments.Exporting;

/// <summary>A lab's network for other tools. The GraphML and the CSV files can be imported again.</summary>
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
        new("srlgs", "string", link => link.Srlgs.Count == 0 ? null : string.Join('|', link.Srlgs)),
    ];

    public static string GraphMl(Network network)
    {
        var graph = new XElement(
            GraphMlSpace + "graph",
            new XAttribute("edgedefault", "undirected"),
            network.Routers.Select(
                (router, index) =>
                    new XElement(GraphMlSpace + "node", new XAttribute("id", $"n{index}"), Data(RouterColumns, router))
            ),
            network.Links.Select(link => new XElement(
                GraphMlSpace + "edge",
                new XAttribute("source", $"n{link.A}"),
                new XAttribute("target", $"n{link.B}"),
                Data(LinkColumns, link)
            ))
        );
        var root = new XElement(GraphMlSpace + "graphml", Keys(RouterColumns, "node"), Keys(LinkColumns, "edge"), graph);
        return $"<?xml version=\"1.0\" encoding=\"utf-8\"?>\n{root}\n";

        static IEnumerable<XElement> Keys<T>(Column<T>[] columns, string owner) =>
            columns.Select(column => new XElement(
                GraphMlSpace + "key",
                new XAttribute("id", column.Name),
                new XAttribute("for", owner),
                new XAttribute("attr.name", column.Name),
                new XAttribute("attr.type", column.Type)
            ));

        static IEnumerable<XElement> Data<T>(Column<T>[] columns, T item) =>
            columns
                .Where(column => column.Value(item) is not null)
                .Select(column => new XElement(
                    GraphMlSpace + "data",
                    new XAttribute("key", column.Name),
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
        yield return (
            "routers.csv",
            Csv.Text(
                RouterColumns.Select(column => column.Name),
                routers.Select(router => RouterColumns.Select(column => column.Value(router)))
            )
        );
        yield return (
            "links.csv",
            Csv.Text(
                ["source", "target", .. LinkColumns.Select(column => column.Name)],
                lab.Network.Links.Select(link =>
                    LinkColumns.Select(column => column.Value(link)).Prepend(routers[link.B].Name).Prepend(routers[link.A].Name)
                )
            )
        );
        yield return (
            "tunnels.csv",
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
    }

    /// <param name="Type">As GraphML calls it.</param>
    private sealed record Column<T>(string Name, string Type, Func<T, object?> Value);
}
