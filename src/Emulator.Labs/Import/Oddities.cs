using Emulator.Model;
using QuikGraph;
using QuikGraph.Algorithms;

namespace Emulator.Labs.Import;

/// <summary>Warns, once for each kind, of what is allowed in an imported network but may be a mistake.</summary>
internal static class Oddities
{
    public static void Report(NetworkDraft draft, Problems problems)
    {
        var routers = draft.Routers;
        var links = draft.Links;
        var parallel = links
            .CountBy(link => (Math.Min(link.A, link.B), Math.Max(link.A, link.B)))
            .Where(same => same.Value > 1)
            .ToList();
        if (parallel is [((var a, var b), _), ..])
        {
            problems.Warn(
                0,
                $"Parallel links are kept, as between '{routers[a].Name}' and '{routers[b].Name}': "
                    + $"{parallel.Sum(same => same.Value - 1)}."
            );
        }

        var unplaced = routers.Where(router => router.Longitude is null || router.Latitude is null).ToList();
        if (unplaced.Count > 0 && Geography.IsGeographic(routers))
        {
            problems.Warn(
                0,
                $"Routers without coordinates, such as '{unplaced[0].Name}', get links of the default delay: {unplaced.Count}."
            );
        }

        if (
            routers.GroupBy(router => router.Name, StringComparer.OrdinalIgnoreCase).FirstOrDefault(same => same.Count() > 1) is
            { } alike
        )
        {
            problems.Warn(
                0,
                $"'{alike.First().Name}' and '{alike.Last().Name}' are two routers.",
                "If they are one, spell them alike."
            );
        }

        var graph = new UndirectedGraph<int, Edge<int>>();
        graph.AddVertexRange(Enumerable.Range(0, routers.Count));
        graph.AddEdgeRange(links.Select(link => new Edge<int>(link.A, link.B)));
        if (graph.ConnectedComponents(new Dictionary<int, int>()) is > 1 and var parts && links.Count > 0)
        {
            problems.Warn(0, $"The network has {parts} separate parts; tunnels between them are blocked.");
        }
    }
}
