using Emulator.Model;

namespace Emulator.Protection.Recovery.SegmentRouting;

/// <summary>Follows traffic along its segments, in equal parts over equal next hops, and over the repairs of failed ones.</summary>
/// <param name="load">Told of each arc that the traffic crosses, and of how much does.</param>
internal sealed class SegmentFlow(IgpDistances igp, Action<int, double> load)
{
    /// <summary>Traffic that has met this many failures within repairs counts as lost.</summary>
    private const int MostNested = 8;

    private readonly HashSet<(int Arc, int Destination)> repairing = [];

    /// <summary>Links that are down, although the IGP has not yet converged.</summary>
    public IReadOnlyList<int> Failed { get; init; } = [];

    /// <summary>The repair of a failed arc, for a destination.</summary>
    public Func<int, int, Repair?> RepairOf { get; init; } = (_, _) => null;

    public int MaxLabels { get; init; }

    /// <summary>Returns how much arrives. Traffic that comes back to a repair is lost, and is counted once round its loop.</summary>
    public double Carry(int head, Sid[] segments, double rate) => Follow(head, segments, rate, beneath: segments.Length - 1);

    /// <param name="beneath">The labels that the first router pushes besides those of the first segment.</param>
    private double Follow(int from, IEnumerable<Sid> segments, double rate, int beneath)
    {
        foreach (var segment in segments)
        {
            rate = rate == 0 ? 0 : Follow(from, segment, rate, beneath);
            from = segment.To;
            beneath = 0;
        }

        return rate;
    }

    private double Follow(int from, Sid segment, double rate, int beneath)
    {
        Dictionary<int, double> waiting = new() { [from] = rate };
        PriorityQueue<int, long> farthestFirst = new([(from, 0)]);
        var repaired = 0.0;
        while (farthestFirst.TryDequeue(out var router, out _) && router != segment.To)
        {
            var room = MaxLabels - (router == from ? beneath : 0);
            var arcs = segment.Over is { } only ? [only] : igp.NextHops(router, segment.To);
            var isUnprotected = segment.Over is not null && repairing.Count > 0;
            arcs.RemoveAll(arc => IsFailed(arc) && (isUnprotected || Usable(arc, segment.To, room) is null));
            foreach (var arc in arcs)
            {
                var part = waiting[router] / arcs.Count;
                var next = igp.Network.To(arc);
                if (IsFailed(arc))
                {
                    repaired += Repaired(arc, segment.To, part, room);
                    continue;
                }

                load(arc, part);
                if (waiting.TryAdd(next, 0))
                {
                    farthestFirst.Enqueue(next, -igp.Between(next, segment.To));
                }

                waiting[next] += part;
            }
        }

        return repaired + waiting.GetValueOrDefault(segment.To);
    }

    private double Repaired(int arc, int destination, double rate, int room)
    {
        if (Usable(arc, destination, room) is not { } way || repairing.Count == MostNested || !repairing.Add((arc, destination)))
        {
            return 0;
        }

        load(way.FirstArc, rate);
        var arriving = Follow(igp.Network.To(way.FirstArc), [.. way.Segments, new Sid(destination)], rate, beneath: 0);
        repairing.Remove((arc, destination));
        return arriving;
    }

    private Steering? Usable(int arc, int destination, int room) =>
        RepairOf(arc, destination) is { Path.Arcs: [var first, ..] } repair
        && !IsFailed(first)
        && new Steering(first, [.. repair.Segments]) is var way
        && way.Labels(igp.Network, destination) <= room
            ? way
            : null;

    private bool IsFailed(int arc) => Failed.Contains(Arc.Link(arc));
}
