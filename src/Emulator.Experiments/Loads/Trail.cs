using Emulator.Router.Inspection;

namespace Emulator.Experiments.Loads;

/// <summary>
/// A part of a tunnel's traffic going from one place to the next. A place is a router and the labels under which packets reach
/// it. Places are numbered from the tunnel's entrance, which is 0.
/// </summary>
/// <param name="To">Null where the traffic comes back to a place that it has passed.</param>
/// <param name="Arc">Null where a router pops a label and looks at the next.</param>
/// <param name="Fraction">Of the traffic at <paramref name="From"/>.</param>
internal readonly record struct Step(int From, int? To, int? Arc, double Fraction);

/// <summary>Where the routers' tables lead one tunnel's traffic at one moment.</summary>
/// <param name="Steps">All steps into a place come before those out of it.</param>
/// <param name="Arrivals">The places at which traffic leaves the tunnel at its tail.</param>
internal sealed record Trail(int Places, Step[] Steps, int[] Arrivals)
{
    public static Trail None { get; } = new(1, [], []);

    /// <summary>The routers of each forwarding loop on the way, in rising order.</summary>
    public IReadOnlyList<int[]> Loops { get; init; } = [];

    /// <summary>The entries that it depends on.</summary>
    public IReadOnlyList<(int Router, TableEntry Entry)> Entries { get; init; } = [];

    /// <summary>Whether it follows the IGP's routes, for which nothing is reserved.</summary>
    public bool IsRouted { get; init; }

    /// <summary>Whether the head-end deals it to several LSPs, in whole buckets.</summary>
    public bool IsSplit { get; init; }

    /// <summary>The share that the tables lead to the tail.</summary>
    public double Reaching => Surviving(_ => 1);

    public bool LeadsLike(Trail other) =>
        Steps.AsSpan().SequenceEqual(other.Steps)
        && Arrivals.AsSpan().SequenceEqual(other.Arrivals)
        && IsRouted == other.IsRouted;

    /// <summary>Adds to each arc's load what reaches it, when each arc passes on a share of what it is offered.</summary>
    public void Carry(double rate, ReadOnlySpan<double> passing, Span<double> loads)
    {
        var flows = Places <= 64 ? stackalloc double[Places] : new double[Places];
        flows[0] = rate;
        foreach (var step in Steps)
        {
            var flow = flows[step.From] * step.Fraction;
            if (step.Arc is { } arc)
            {
                loads[arc] += flow;
                flow *= passing[arc];
            }

            if (step.To is { } to)
            {
                flows[to] += flow;
            }
        }
    }

    /// <summary>The share that reaches the tail, when each path gets what its tightest arc leaves.</summary>
    public double Surviving(Func<int, double> passing)
    {
        var offered = new double[Places];
        var left = new double[Places];
        offered[0] = left[0] = 1;
        foreach (var (from, to, arc, fraction) in Steps)
        {
            if (to is { } next)
            {
                offered[next] += fraction * offered[from];
                left[next] += fraction * Math.Min(left[from], offered[from] * (arc is { } crossed ? passing(crossed) : 1));
            }
        }

        return Math.Min(1, Arrivals.Sum(place => left[place]));
    }
}
