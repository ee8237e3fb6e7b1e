using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Emulator.Model;
using Emulator.Protection.Paths;

namespace Emulator.Protection.Recovery.EndToEnd;

/// <summary>
/// Prices for head-ends that choose many backups at once on the same flooded G. By Liu's prices an arc is free until a cell reaches
/// its row's maximum, so they all rush into the same room, overfill it, and move again. Here the row's 8-norm stands in for its
/// maximum, which makes room dearer as it fills, and each backup is priced as if others came with it.
/// </summary>
internal static class Contention
{
    /// <summary>What is taken to come with a backup, as a share of an arc's mean spare capacity.</summary>
    private const double Company = 0.25;

    /// <summary>What a hop costs besides, as a share of the backup's bandwidth. It keeps backups from wandering.</summary>
    private const double HopCost = 0.15;

    /// <summary>A move has to save an arc's mean spare capacity for every so many rows that routers receive because of it.</summary>
    private const double RowsWorthAnArc = 60_000;

    /// <summary>A quick bound, for a backup that the state holds: it saves nothing where other failures need as much.</summary>
    public static bool MayGain(NetworkState state, Route backup, int[] failures, long bandwidth) =>
        backup.Arcs.Count(arc => state.G.HoldsMaximumAlone(arc, failures)) * bandwidth >= LeastGain(state, backup);

    public static Route? Backup(NetworkState state, BackupRequest request)
    {
        var costs = state.AddedSpare(request);
        Price(state, request, costs, exactShare: 0);
        return state.Search.Cheapest(request.Tunnel, costs);
    }

    /// <summary>These prices and Liu's together choose the path, but only what it saves at Liu's counts as a gain.</summary>
    public static Route? Improve(NetworkState state, BackupRequest request, Route current, long minimumGain)
    {
        minimumGain = Math.Max(minimumGain, LeastGain(state, current));
        var costs = state.AddedSpare(request);
        var limit = PathSearch.Cost(current.Arcs.AsSpan(), costs) - minimumGain + 1;
        if (!state.Search.HasCheaperThan(limit, request.Tunnel.From, request.Tunnel.To, costs))
        {
            return null;
        }

        Price(state, request, costs, exactShare: 1);
        return
            state.Search.Cheapest(request.Tunnel, costs) is { } route
            && PathSearch.Cost(route.Arcs.AsSpan(), state.AddedSpare(request)) < limit
            ? route
            : null;
    }

    /// <summary>The rows of the old path and of the new one are flooded to every router.</summary>
    private static long LeastGain(NetworkState state, Route backup) =>
        Math.Max(1, (long)(MeanSpare(state) * 2 * backup.Hops * state.Network.Routers.Count / RowsWorthAnArc));

    private static double MeanSpare(NetworkState state)
    {
        double total = 0;
        foreach (var maximum in state.G.RowMaxima)
        {
            total += maximum;
        }

        return total / state.Network.ArcCount;
    }

    /// <param name="costs">The spare capacity that each arc would add, which the prices replace.</param>
    /// <param name="exactShare">How much of that stays in the price.</param>
    private static void Price(NetworkState state, BackupRequest request, Span<long> costs, int exactShare)
    {
        double bandwidth = request.Bandwidth;
        var step = Math.Max(Math.Max(1, bandwidth), Company * MeanSpare(state));
        var rises = new double[costs.Length];
        foreach (var failure in request.Failures)
        {
            AddRises(state.G.Column(failure), step, rises);
        }

        for (var arc = 0; arc < costs.Length; arc++)
        {
            if (costs[arc] != PathSearch.Forbidden)
            {
                var before = state.G.EighthPowers(arc);
                var slope = (EighthRoot(before + rises[arc]) - EighthRoot(before)) / step;
                costs[arc] = (exactShare * costs[arc]) + (long)(bandwidth * (slope + HopCost));
            }
        }
    }

    /// <summary>By arc, how much the eighth power of its cell grows with a step.</summary>
    private static void AddRises(ReadOnlySpan<long> column, double step, Span<double> rises)
    {
        var cells = MemoryMarshal.Cast<long, Vector128<long>>(column);
        var sums = MemoryMarshal.Cast<double, Vector128<double>>(rises);

        // Arcs come in pairs, so none is left over.
        for (var pair = 0; pair < cells.Length; pair++)
        {
            var cell = Vector128.ConvertToDouble(cells[pair]);
            sums[pair] += EighthPower(cell + Vector128.Create(step)) - EighthPower(cell);
        }
    }

    private static Vector128<double> EighthPower(Vector128<double> value)
    {
        value *= value;
        value *= value;
        return value * value;
    }

    private static double EighthRoot(double value) => Math.Sqrt(Math.Sqrt(Math.Sqrt(value)));
}
