using System.Text.RegularExpressions;
using Emulator.Labs.Documents;
using Emulator.Model;

namespace Emulator.Labs.Import;

/// <summary>A containerlab topology. Every node becomes a router, whatever its kind.</summary>
internal static partial class ContainerlabTopology
{
    private static readonly string[] Outside = ["host", "mgmt-net", "macvlan"];

    public static FileGraph? TryRead(string text, Problems problems)
    {
        if (
            !Signature().IsMatch(text)
            || YamlTree.Parse(text, problems).Under("topology").FirstOrDefault() is not MapItem topology
        )
        {
            return null;
        }

        var graph = new FileGraph();
        var nodes = topology.Under("nodes").SelectMany(map => map.Pairs()).Select(node => node.Key).ToList();
        graph.Nodes.AddRange(nodes.Select(node => new Entry(node.Line).Add("id", node.Text)));
        var outside = Outside.Except(nodes.Select(node => node.Text)).ToList();
        List<int> skipped = [];
        foreach (var link in topology.Under("links"))
        {
            var ends = link.Under("endpoints")
                .Select(end => (end as Scalar ?? end.Under("node").OfType<Scalar>().FirstOrDefault())?.Text.Split(':')[0])
                .ToList();
            if (link.Under("endpoint").Any() || ends.Intersect(outside).Any())
            {
                skipped.Add(link.Line);
            }
            else
            {
                graph.Edges.Add(
                    new Entry(link.Line).Add("source", ends.ElementAtOrDefault(0)).Add("target", ends.ElementAtOrDefault(1))
                );
            }
        }

        if (skipped is [var first, ..])
        {
            problems.Warn(first, $"Links that lead out of the lab are left out: {skipped.Count}.");
        }

        return graph;
    }

    [GeneratedRegex("""(^[ \t]*|")topology"?[ \t]*:""", RegexOptions.Multiline | RegexOptions.IgnoreCase)]
    private static partial Regex Signature();
}
