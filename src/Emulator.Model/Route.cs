using System.Collections.Immutable;

namespace Emulator.Model;

/// <summary>A loop-free path of one or more arcs, compared by value.</summary>
internal sealed record Route(ImmutableArray<int> Arcs)
{
    public int Hops => Arcs.Length;

    public long Metric(Network network) => Arcs.Sum(network.TeMetricOf);

    public TimeSpan Delay(Network network) => TimeSpan.FromTicks(Arcs.Sum(arc => network.DelayOf(arc).Ticks));

    /// <summary>The routers from head-end to tail.</summary>
    public IEnumerable<int> Routers(Network network) => Arcs.Select(network.To).Prepend(network.From(Arcs[0]));

    public Route Reversed() => new([.. Arcs.Reverse().Select(Arc.Reverse)]);

    public Route Renumbered(Func<int, int> link) => new([.. Arcs.Select(arc => Arc.Of(link(Arc.Link(arc)), Arc.Side(arc)))]);

    public bool Equals(Route? other) => other is not null && Arcs.AsSpan().SequenceEqual(other.Arcs.AsSpan());

    public override int GetHashCode() => Arcs.Aggregate(0, (hash, arc) => (hash * 397) + arc);

    public override string ToString() => string.Join(' ', Arcs);
}
