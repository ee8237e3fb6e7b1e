using System.Xml;
using System.Xml.Linq;
using Emulator.Labs.Documents;
using Emulator.Model;

namespace Emulator.Labs.Import;

/// <summary>GraphML, and SNDlib's XML. Names match in any namespace and letter case.</summary>
internal static class XmlNetworks
{
    /// <summary>Null when the text is no XML.</summary>
    public static XElement? TryParse(string text, Problems problems) =>
        text.AsSpan().TrimStart().StartsWith('<') ? Parse(text, problems) : null;

    public static FileGraph Read(XElement root, Problems problems)
    {
        Limits.Check(
            Below(root, "node").Count(),
            (Below(root, "edge").Count() + Below(root, "link").Count()) / 2,
            Below(root, "demand").Count(),
            problems
        );
        return Is(root, "graphml") ? GraphMl(root, problems)
            : Is(root, "network") ? Sndlib(root)
            : throw problems.Fatal(
                Line(root),
                $"This XML holds a '{root.Name.LocalName}'.",
                "Give a GraphML, SNDlib or EVE-NG file."
            );
    }

    private static XElement Parse(string text, Problems problems)
    {
        // Nothing may stand before the declaration, so blank lines there move behind it, where they keep the line numbers.
        var trimmed = text.TrimStart();
        if (
            trimmed.StartsWith("<?xml", StringComparison.Ordinal)
            && trimmed.IndexOf("?>", StringComparison.Ordinal) is > 0 and var end
        )
        {
            text = trimmed.Insert(end + 2, text[..^trimmed.Length]);
        }

        // With the DTD ignored, no entity is expanded and nothing is fetched.
        var settings = new XmlReaderSettings { DtdProcessing = DtdProcessing.Ignore, XmlResolver = null };
        try
        {
            using var scout = XmlReader.Create(new StringReader(text), settings);
            for (var count = 0; scout.Read(); count++)
            {
                Limits.CheckSoFar(count, Limits.YamlNodes, "values", ((IXmlLineInfo)scout).LineNumber, problems);
                Limits.CheckDepth(scout.Depth, ((IXmlLineInfo)scout).LineNumber, problems);
            }

            using var reader = XmlReader.Create(new StringReader(text), settings);
            return XElement.Load(reader, LoadOptions.SetLineInfo);
        }
        catch (XmlException error)
        {
            throw problems.Fatal(
                error.LineNumber,
                $"This is not valid XML: {error.Message}",
                "Check that the file is whole, and write & as &amp;."
            );
        }
    }

    private static FileGraph GraphMl(XElement root, Problems problems)
    {
        var keys = Below(root, "key").ToLookup(key => Attribute(key, "id"));
        var isDirected = Below(root, "graph").Any(graph => Attribute(graph, "edgedefault") == "directed");
        var graph = new FileGraph { Directions = isDirected ? Directions.Directed : Directions.Undirected };

        // A node that holds a graph is one of yEd's groups.
        graph.Nodes.AddRange(Below(root, "node").Where(node => !Below(node, "graph").Any()).Select(Read));
        graph.Edges.AddRange(Below(root, "edge").Select(Read));
        if (Below(root, "graph").FirstOrDefault() is { } whole && Read(whole)[Columns.LabKeys] is { } rest)
        {
            graph.Keys = YamlTree.ParseWithin(rest.Text, rest.Line, problems);
        }
        return graph;

        Entry Read(XElement element)
        {
            var entry = new Entry(Line(element))
                .Add("id", Attribute(element, "id"))
                .Add("source", Attribute(element, "source"))
                .Add("target", Attribute(element, "target"));
            foreach (var data in element.Elements().Where(child => Is(child, "data") && !child.HasElements))
            {
                var key = Attribute(data, "key");
                entry.Add(Attribute(keys[key].FirstOrDefault(), "attr.name") ?? key ?? "", data.Value, Line(data));
            }

            foreach (var key in keys.SelectMany(same => same).Where(key => Is(element, Attribute(key, "for") ?? "")))
            {
                entry.Add(Attribute(key, "attr.name") ?? "", Text(key, "default"), Line(key));
            }

            var box = Below(element, "Geometry").FirstOrDefault();
            return entry.Add("label", Text(element, "NodeLabel")).Add("x", Attribute(box, "x")).Add("y", Attribute(box, "y"));
        }
    }

    private static FileGraph Sndlib(XElement root)
    {
        var graph = new FileGraph { Directions = Directions.Unstated };
        graph.Nodes.AddRange(
            Below(root, "node")
                .Select(node =>
                    new Entry(Line(node))
                        .Add("id", Attribute(node, "id"))
                        .Add("longitude", Text(node, "x"))
                        .Add("latitude", Text(node, "y"))
                )
        );
        graph.Edges.AddRange(
            Below(root, "link")
                .Select(link =>
                    Ends(link)
                        .Add("installed (Mbit/s)", Text(Below(link, "preInstalledModule").FirstOrDefault(), "capacity"))
                        .Add(
                            SndlibModules.Key,
                            string.Join(
                                ' ',
                                Below(link, "addModule")
                                    .Select(module => $"{Text(module, "capacity")?.Trim()} {Text(module, "cost")?.Trim()}")
                            )
                        )
                )
        );
        graph.Demands.AddRange(
            Below(root, "demand").Select(demand => Ends(demand).Add("demand (Mbit/s)", Text(demand, "demandValue")))
        );
        return graph;

        static Entry Ends(XElement element) =>
            new Entry(Line(element)).Add("source", Text(element, "source")).Add("target", Text(element, "target"));
    }

    public static int Line(IXmlLineInfo element) => element.LineNumber;

    public static bool Is(XElement element, string name) =>
        element.Name.LocalName.Equals(name, StringComparison.OrdinalIgnoreCase);

    public static IEnumerable<XElement> Below(XElement? element, string name) =>
        element?.Descendants().Where(each => Is(each, name)) ?? [];

    private static string? Text(XElement? element, string name) => Below(element, name).FirstOrDefault()?.Value;

    public static string? Attribute(XElement? element, string name) =>
        element?.Attributes().FirstOrDefault(each => each.Name.LocalName.Equals(name, StringComparison.OrdinalIgnoreCase))?.Value;
}
