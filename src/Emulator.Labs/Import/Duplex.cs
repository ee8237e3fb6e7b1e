using Emulator.Model;

namespace Emulator.Labs.Import;

/// <summary>Makes duplex links of a file that lists each direction.</summary>
internal static class Duplex
{
    public static List<LinkDraft> Merge(List<LinkDraft> edges, Directions directions, Problems problems)
    {
        var byEnds = edges.ToLookup(edge => (edge.A, edge.B));
        var isMirrored = byEnds.All(same => same.Count() == byEnds[(same.Key.B, same.Key.A)].Count());
        if (directions == Directions.Undirected || (directions == Directions.Unstated && !isMirrored))
        {
            return edges;
        }

        List<LinkDraft> links = [];
        Dictionary<(int, int), Queue<int>> unpaired = [];
        var unequal = 0;
        foreach (var edge in edges)
        {
            if (unpaired.TryGetValue((edge.B, edge.A), out var waiting) && waiting.TryDequeue(out var index))
            {
                var other = links[index];
                unequal += (other.Capacity, other.Metric, other.Delay) == (edge.Capacity, edge.Metric, edge.Delay) ? 0 : 1;
                links[index] = other with
                {
                    Capacity = new[] { other.Capacity, edge.Capacity }.Min(),
                    Metric = new[] { other.Metric, edge.Metric }.Max(),
                    Delay = new[] { other.Delay, edge.Delay }.Max(),
                    Srlgs = [.. other.Srlgs.Union(edge.Srlgs)],
                };
            }
            else
            {
                unpaired.TryAdd((edge.A, edge.B), []);
                unpaired[(edge.A, edge.B)].Enqueue(links.Count);
                links.Add(edge);
            }
        }

        if (directions == Directions.Unstated && links.Count > 0)
        {
            problems.Warn(0, $"Every link is listed in both directions, which makes {links.Count} duplex links.");
        }

        if (unequal > 0)
        {
            problems.Warn(
                0,
                $"Links whose directions differ get the smaller capacity, and the larger metric and delay: {unequal}."
            );
        }

        return links;
    }
}
