using System.Text.RegularExpressions;
using Emulator.Labs.Documents;
using Emulator.Model;

namespace Emulator.Labs.Import;

/// <summary>GML, and the node-link JSON of NetworkX, TopoHub and D3: both are trees with nodes and edges in them.</summary>
internal static partial class NodeLinks
{
    public static FileGraph? TryReadGml(string text, Problems problems) =>
        GmlTree.Recognises(text)
            ? Read(new GmlTree(text, problems).Parse().Under("graph").FirstOrDefault(), problems, "node", "edge")
            : null;

    public static FileGraph? TryReadJson(string text, Item root, Problems problems) =>
        text.AsSpan().TrimStart().StartsWith('{') && NodesKey().IsMatch(text) && root.Under("nodes").Any()
            ? Read(root, problems, "nodes", "links", "edges")
            : null;

    /// <summary>The values of some keys of a map, in any letter case; of a list, its items.</summary>
    public static IEnumerable<Item> Under(this Item? item, params string[] keys) =>
        item.Pairs()
            .Where(pair => keys.Contains(Fields.Normal(pair.Key.Text)))
            .SelectMany(pair => pair.Value is ListItem list ? list.Items : [pair.Value]);

    public static IEnumerable<(Scalar Key, Item Value)> Pairs(this Item? item) => (item as MapItem)?.Entries ?? [];

    private static FileGraph Read(Item? root, Problems problems, string nodes, params string[] edges)
    {
        var isDirected = root.Under("directed").Any(flag => flag is Scalar { Text: "1" or "true" or "True" });
        var graph = new FileGraph { Directions = isDirected ? Directions.Directed : Directions.Undirected };
        Limits.Check(root.Under(nodes).Count(), root.Under(edges).Count() / 2, 0, problems);
        graph.Edges.AddRange(root.Under(edges).Select(Flatten));
        graph.Nodes.AddRange(root.Under(nodes).Select(Flatten));

        // D3's nodes have no ids, and its edges count them.
        if (graph.Edges.TrueForAll(edge => int.TryParse(edge[Columns.From]?.Text, out _)))
        {
            graph.Nodes.Index().ToList().ForEach(node => node.Item.Add("id", $"{node.Index}"));
        }

        graph.Demands.AddRange(
            (
                from matrix in root.Under("graph").FirstOrDefault().Under("demands")
                from row in matrix.Pairs()
                from cell in row.Value.Pairs()
                select new Entry(cell.Key.Line)
                    .Add("source", row.Key.Text)
                    .Add("target", cell.Key.Text)
                    .Add("demand (Mbit/s)", (cell.Value as Scalar)?.Text)
            ).AtMost(Limits.Tunnels, "tunnels", problems)
        );
        return graph;
    }

    /// <summary><c>pos: [1, 2]</c> gives pos0 and pos1 besides pos, and <c>graphics [ x 1 ]</c> gives graphicsx.</summary>
    public static Entry Flatten(Item item)
    {
        var entry = new Entry(item.Line).Add("id", (item as Scalar)?.Text);
        foreach (var same in item.Pairs().GroupBy(pair => pair.Key.Text, pair => pair.Value))
        {
            var values = same.SelectMany(value => value is ListItem list ? list.Items : [value])
                .OfType<Scalar>()
                .Where(value => !value.IsEmpty)
                .ToList();
            entry.Add(
                same.Key,
                values.Count > 1 || same.First() is ListItem
                    ? NameList.Join(values.Select(value => value.Text))
                    : values.FirstOrDefault()?.Text,
                same.First().Line
            );
            foreach (var (index, value) in same.Key.Equals("pos", StringComparison.OrdinalIgnoreCase) ? values.Index() : [])
            {
                entry.Add($"{same.Key}{index}", value.Text, value.Line);
            }

            foreach (var (key, value) in same.First().Pairs())
            {
                entry.Add(same.Key + key.Text, (value as Scalar)?.Text, value.Line);
            }
        }

        return entry;
    }

    [GeneratedRegex(
        """
            "nodes"\s*:\s*\[
            """,
        RegexOptions.IgnoreCase
    )]
    private static partial Regex NodesKey();
}
