using Emulator.Model;

namespace Emulator.Protection.Recovery.EndToEnd.TwoStep;

/// <summary>Dijkstra's algorithm for the width of a path: that of its narrowest arc.</summary>
internal static class Bottleneck
{
    /// <summary>
    /// The width of the widest path over arcs no narrower than <paramref name="least"/>; null where there is none.
    /// </summary>
    /// <param name="amongShortest">Looks only at the paths with the least metric.</param>
    public static long? Widest(Network network, Tunnel tunnel, ReadOnlySpan<long> widths, long least, bool amongShortest)
    {
        var labels = new Label[network.Routers.Count];
        Array.Fill(labels, new Label(long.MaxValue, 0));
        var frontier = new PriorityQueue<int, Label>(labels.Length);
        frontier.Enqueue(tunnel.From, labels[tunnel.From] = new Label(0, long.MaxValue));
        while (frontier.TryDequeue(out var router, out var reached))
        {
            if (router == tunnel.To)
            {
                return reached.Width;
            }

            foreach (var arc in reached == labels[router] ? network.Leaving(router) : [])
            {
                var through = new Label(
                    amongShortest ? reached.Metric + tunnel.Constraints.MetricOf(network, arc) : 0,
                    Math.Min(reached.Width, widths[arc])
                );
                if (widths[arc] >= least && through.CompareTo(labels[network.To(arc)]) < 0)
                {
                    frontier.Enqueue(network.To(arc), labels[network.To(arc)] = through);
                }
            }
        }

        return null;
    }

    /// <summary>Shorter comes first, and then wider.</summary>
    private readonly record struct Label(long Metric, long Width) : IComparable<Label>
    {
        public int CompareTo(Label other) =>
            Metric != other.Metric ? Metric.CompareTo(other.Metric) : other.Width.CompareTo(Width);
    }
}
