using Emulator.Labs.Documents;
using Emulator.Model;

namespace Emulator.Labs.Import;

/// <summary>The topology that <c>export --to containerlab</c> writes, whose labels and variables are the columns of our tables.</summary>
internal static class ExportedContainerlab
{
    /// <summary>The file beside the topology that holds all but the network.</summary>
    public static string RestOf(string name) => $"{name}.rest.yaml";

    /// <summary>Null for any other topology, and for one of ours to which other routers have been added.</summary>
    public static FileGraph? TryRead(Item root, Problems problems)
    {
        var topology = root.Under("topology").FirstOrDefault();
        var nodes = topology
            .Under("nodes")
            .SelectMany(map => map.Pairs())
            .ToLookup(node => node.Value.Under("labels").Any(labels => labels.Under("label").Any()));
        if (
            root.Under("name").FirstOrDefault() is not Scalar name
            || !nodes[true].Any()
            || nodes[false]
                .Any(node =>
                    !node
                        .Value.Under("image")
                        .Any(image => image is Scalar { Text: var text } && text.Contains("multitool", StringComparison.Ordinal))
                )
            || problems.In(Neighbours.Named(problems, RestOf(name.Text))) is var rest && !Neighbours.HasContent(rest.Source)
        )
        {
            return null;
        }

        var hosts = nodes[false].Select(node => node.Key.Text).ToHashSet();
        var graph = new FileGraph { Keys = YamlTree.Parse(TextFile.Read(rest), rest) };
        graph.Nodes.AddRange(
            nodes[true].Select(node => NodeLinks.Flatten(node.Value.Under("labels").First()).Add("id", node.Key.Text))
        );
        graph.Edges.AddRange(
            from link in topology.Under("links")
            let ends = link.Under("endpoints").OfType<Scalar>().Select(end => end.Text.Split(':')[0]).ToList()
            where !ends.Exists(hosts.Contains)
            select NodeLinks
                .Flatten(link.Under("vars").FirstOrDefault() ?? new MapItem(link.Line, []))
                .Add("source", ends.ElementAtOrDefault(0))
                .Add("target", ends.ElementAtOrDefault(1))
        );
        return graph;
    }
}
