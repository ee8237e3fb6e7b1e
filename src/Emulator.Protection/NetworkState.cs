using Emulator.Model;
using Emulator.Protection.Paths;

namespace Emulator.Protection;

/// <summary>How a scheme's backups hold capacity.</summary>
internal enum Reservation
{
    None,
    Dedicated,
    Shared,
}

/// <summary>
/// What is booked on every arc, in bit/s: the view that a scheme decides on. The planner keeps the true state in one;
/// a head-end fills one from what flooding has told it. It holds scratch space, so it belongs to one thread.
/// </summary>
internal sealed class NetworkState
{
    /// <summary>The capacity of an unlimited arc: beyond any sum of tunnels, and still safe to add to.</summary>
    public const long Unlimited = long.MaxValue / 4;

    private readonly long[] costs;

    public NetworkState(FailureSet failures, Reservation reservation)
    {
        Failures = failures;
        Reservation = reservation;
        Network = failures.Network;
        Capacity = [.. Enumerable.Range(0, Network.ArcCount).Select(arc => Network.LinkOf(arc).Capacity ?? Unlimited)];
        Working = new long[Network.ArcCount];
        Dedicated = new long[Network.ArcCount];
        G = new SpareMatrix(Network.ArcCount, failures.Count);
        Search = new PathSearch(Network);
        costs = new long[Network.ArcCount];
    }

    public Network Network { get; }

    public FailureSet Failures { get; }

    public Reservation Reservation { get; }

    public long[] Capacity { get; }

    public long[] Working { get; }

    /// <summary>Spare capacity that is outside G, and so cannot be shared.</summary>
    public long[] Dedicated { get; }

    public SpareMatrix G { get; }

    public PathSearch Search { get; }

    public long Spare(int arc) => Dedicated[arc] + G.RowMaxima[arc];

    public long Residual(int arc) => Capacity[arc] - Working[arc] - Spare(arc);

    public long TotalSpare() => Enumerable.Range(0, Network.ArcCount).Sum(Spare);

    public void AddWorking(Route route, long bandwidth) => Book(Working, route, bandwidth);

    public void RemoveWorking(Route route, long bandwidth) => Book(Working, route, -bandwidth);

    public void AddBackup(Route route, ReadOnlySpan<int> activating, long bandwidth)
    {
        if (Reservation == Reservation.Dedicated)
        {
            Book(Dedicated, route, bandwidth);
            return;
        }

        foreach (var arc in route.Arcs)
        {
            G.Add(arc, activating, bandwidth);
        }
    }

    public void RemoveBackup(Route route, ReadOnlySpan<int> activating, long bandwidth)
    {
        if (Reservation == Reservation.Dedicated)
        {
            Book(Dedicated, route, -bandwidth);
            return;
        }

        foreach (var arc in route.Arcs)
        {
            G.Remove(arc, activating, bandwidth);
        }
    }

    /// <summary>
    /// The spare capacity that each arc would add for this backup: Liu's v_r, equation (17). Tabu arcs, and arcs without
    /// that much room, are <see cref="PathSearch.Forbidden"/>. The caller may change the span, which lasts until the next call.
    /// </summary>
    public Span<long> AddedSpare(BackupRequest request)
    {
        G.Worst(request.Failures, costs);
        var shared = G.RowMaxima;
        for (var arc = 0; arc < costs.Length; arc++)
        {
            var added = Reservation == Reservation.Shared ? Math.Max(0, costs[arc] + request.Bandwidth - shared[arc]) : request.Bandwidth;
            costs[arc] = added <= Residual(arc) ? added : PathSearch.Forbidden;
        }

        foreach (var link in request.TabuLinks)
        {
            costs[Arc.Of(link, 0)] = costs[Arc.Of(link, 1)] = PathSearch.Forbidden;
        }

        return costs;
    }

    private static void Book(long[] totals, Route route, long bandwidth)
    {
        foreach (var arc in route.Arcs)
        {
            totals[arc] = Math.Max(0, totals[arc] + bandwidth);
        }
    }
}
