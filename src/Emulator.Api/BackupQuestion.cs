using Emulator.Model;
using Emulator.Protection;
using Emulator.Protection.Paths;

namespace Mplsemu;

/// <summary>A tunnel that has its working path, and needs a backup. It lasts for one call of the scheme.</summary>
public sealed class BackupQuestion
{
    private readonly NetworkState state;
    private readonly Tunnel tunnel;

    /// <param name="names">Gives an arc's link and routers their names in the lab.</param>
    internal BackupQuestion(NetworkState state, BackupRequest request, Func<int, (string, string, string)> names)
    {
        this.state = state;
        tunnel = request.Tunnel;
        Bandwidth = request.Bandwidth;
        var added = state.AddedSpare(request).ToArray();
        Working = [.. request.Working.Arcs.Select(Describe)];
        Usable = [.. Enumerable.Range(0, added.Length).Where(arc => added[arc] != PathSearch.Forbidden).Select(Describe)];

        ArcState Describe(int arc)
        {
            var (link, from, to) = names(arc);
            return new ArcState(arc, link, from, to)
            {
                Metric = int.CreateSaturating(state.Network.TeMetricOf(arc)),
                Capacity = state.Capacity[arc] >= NetworkState.Unlimited ? null : state.Capacity[arc],
                Working = state.Working[arc],
                Spare = state.Spare(arc),
                AddedSpare = added[arc] == PathSearch.Forbidden ? Bandwidth : added[arc],
            };
        }
    }

    /// <summary>The tunnel's name.</summary>
    public string Tunnel => tunnel.Name;

    /// <summary>What the backup must reserve, in bit/s.</summary>
    public long Bandwidth { get; }

    /// <summary>The working path, from the head-end to the tail.</summary>
    public IReadOnlyList<ArcState> Working { get; }

    /// <summary>The arcs that have room, and that survive every protected failure of the working path.</summary>
    public IReadOnlyList<ArcState> Usable { get; }

    /// <summary>The path of usable arcs that costs least; null if there is none.</summary>
    /// <param name="cost">Not negative. Infinity rules an arc out.</param>
    public IReadOnlyList<ArcState>? Cheapest(Func<ArcState, double> cost)
    {
        const double dearest = 1L << 34;
        var priced = Usable
            .Select(arc => (Arc: arc, Cost: cost(arc)))
            .Where(each => !double.IsPositiveInfinity(each.Cost))
            .ToDictionary(each => each.Arc.Index);
        if (!priced.Values.All(each => each.Cost >= 0))
        {
            throw new ArgumentException("A cost is negative, or not a number.", nameof(cost));
        }

        // The search adds whole numbers.
        var most = priced.Values.Select(each => each.Cost).Append(double.Epsilon).Max();
        long[] costs =
        [
            .. Enumerable
                .Range(0, state.Network.ArcCount)
                .Select(arc => priced.TryGetValue(arc, out var each) ? (long)(each.Cost / most * dearest) : PathSearch.Forbidden),
        ];
        return state.Search.Cheapest(tunnel, costs)?.Arcs.Select(arc => priced[arc].Arc).ToList();
    }

    internal bool IsAnsweredBy(IReadOnlyList<ArcState> path) =>
        path.Count > 0
        && path.All(Usable.Contains)
        && state.Network.Admits(tunnel, new Route([.. path.Select(arc => arc.Index)]))
        && path.DistinctBy(arc => arc.From).Count() == path.Count
        && path.Select(arc => arc.From).Append(Working[^1].To).SequenceEqual(path.Select(arc => arc.To).Prepend(Working[0].From));
}
