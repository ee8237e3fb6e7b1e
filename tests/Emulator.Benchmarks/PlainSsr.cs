using Emulator.Model;
using Emulator.Protection;
using Emulator.Protection.Recovery.EndToEnd.Backups;
using QuikGraph;
using QuikGraph.Algorithms;

namespace Emulator.Benchmarks;

/// <summary>
/// The baseline: Liu's figure 4 as one would first write it, with QuikGraph's Dijkstra. It keeps s = max G up to date.
/// </summary>
internal sealed class PlainSsr
{
    private const double Tabu = 1e15;

    private readonly BackupProblem problem;
    private readonly AdjacencyGraph<int, TaggedEdge<int, int>> graph = new();
    private readonly long[][] g;
    private readonly long[] spare;

    public PlainSsr(BackupProblem problem)
    {
        this.problem = problem;
        var arcs = Enumerable.Range(0, problem.Network.ArcCount).ToList();
        graph.AddVerticesAndEdgeRange(
            arcs.Select(arc => new TaggedEdge<int, int>(problem.Network.From(arc), problem.Network.To(arc), arc))
        );
        g = [.. arcs.Select(_ => new long[problem.Request.Failures.Count])];
        spare = new long[arcs.Count];
    }

    /// <summary>Returns the spare capacity once no backup moves.</summary>
    public long Run(int[] order)
    {
        var backups = new int[]?[problem.Count];
        for (var moved = true; moved; )
        {
            moved = false;
            foreach (var flow in order)
            {
                var (request, current) = (problem[flow], backups[flow]);
                Book(request, current ?? [], -request.Bandwidth);

                // A hop costs one bit/s more, so that the shortest of equally cheap paths wins.
                graph.ShortestPathsDijkstra(edge => Added(request, edge.Tag) + 1, request.Tunnel.From)(
                    request.Tunnel.To,
                    out var path
                );
                int[] found = [.. path.Select(edge => edge.Tag)];
                if (current is null || found.Sum(arc => Added(request, arc)) < current.Sum(arc => Added(request, arc)))
                {
                    (backups[flow], moved) = (found, true);
                }

                Book(request, backups[flow]!, request.Bandwidth);
            }
        }

        return spare.Sum();
    }

    private double Added(BackupRequest request, int arc) =>
        request.TabuLinks.Contains(Arc.Link(arc))
            ? Tabu
            : Math.Max(0, request.Failures.Max(k => g[arc][k]) + request.Bandwidth - spare[arc]);

    private void Book(BackupRequest request, int[] path, long bandwidth)
    {
        foreach (var arc in path)
        {
            Array.ForEach(request.Failures, k => g[arc][k] += bandwidth);
            spare[arc] = g[arc].Max();
        }
    }
}
