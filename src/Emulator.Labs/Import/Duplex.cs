using Emulator.Model;

namespace Emulator.Labs.Import;

/// <summary>Makes duplex links of a file that lists each direction. Each direction keeps its own values.</summary>
internal static class Duplex
{
    public static List<LinkDraft> Merge(List<LinkDraft> edges, Directions directions, Problems problems)
    {
        var byEnds = edges.ToLookup(edge => (edge.A, edge.B));
        var isMirrored = byEnds.All(same => same.Count() == byEnds[(same.Key.B, same.Key.A)].Count());

        // Our own export numbers its links, and lists each once.
        var areNumbered = edges.Exists(edge => edge.Order > 0);
        if (directions == Directions.Undirected || (directions == Directions.Unstated && (!isMirrored || areNumbered)))
        {
            return edges;
        }

        List<LinkDraft> links = [];
        Dictionary<(int, int), Queue<int>> unpaired = [];
        foreach (var edge in edges)
        {
            if (unpaired.TryGetValue((edge.B, edge.A), out var waiting) && waiting.TryDequeue(out var index))
            {
                links[index] = Join(links[index], edge);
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

        if (unpaired.Values.Sum(waiting => waiting.Count) is > 0 and var single && single < links.Count)
        {
            problems.Warn(0, $"Links that are listed in one direction only get the same values in the other: {single}.");
        }

        return links;
    }

    /// <summary>A value that only one direction has holds for both, but for its affinities and its TE metric.</summary>
    private static LinkDraft Join(LinkDraft there, LinkDraft back) =>
        there with
        {
            Capacity = there.Capacity ?? back.Capacity,
            Delay = there.Delay ?? back.Delay,
            Metric = there.Metric ?? back.Metric,
            Srlgs = [.. there.Srlgs.Union(back.Srlgs)],
            Keys = there.Keys ?? back.Keys,
            Reverse = back.Over(
                new DirectionDraft
                {
                    Affinities = [],
                    TeMetric = there.TeMetric is null ? null : (uint)(back.Metric ?? there.Metric ?? 1),
                }
            ),
        };
}
