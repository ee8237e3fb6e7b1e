using Emulator.Model;
using Emulator.Protection.Paths;

namespace Emulator.Protection.Recovery.EndToEnd.Arrivals;

/// <summary>Lo and Chuang's adjustment phase: backups move within their provisioned sets to free spare capacity.</summary>
internal sealed record Adjustment(double Threshold, int Iterations)
{
    private static readonly SchemeOption ThresholdOption = SchemeOption.Number(
        "adjust-threshold",
        0,
        0,
        1,
        "Backups are adjusted once they reserve more than this share of what the working paths leave"
    );

    private static readonly SchemeOption IterationsOption = SchemeOption.Whole(
        "adjust-iterations",
        30,
        0,
        1000,
        "The most passes over the backups in one adjustment phase; 0 for admission alone"
    );

    public static Adjustment Never { get; } = new(0, 0);

    public static SchemeOption[] Options => [ThresholdOption, IterationsOption];

    public static Adjustment From(SchemeOptions options) => new(options.Number(ThresholdOption), options.Whole(IterationsOption));

    /// <summary>Steps 1 and 2: the candidate that reduces the cost most and, among equals, has the highest A_pq.</summary>
    /// <param name="state">Without the current backup.</param>
    /// <param name="minimumGain">Zero also accepts a move that saves nothing but raises A_pq.</param>
    public static Route? Replacement(
        NetworkState state,
        BackupRequest request,
        Route current,
        Route[] candidates,
        long minimumGain
    )
    {
        var added = state.AddedSpare(request);
        var least = PathSearch.Cost(current.Arcs.AsSpan(), added) - minimumGain;
        var highest = minimumGain == 0 ? Slack(state, request, current, added) : double.NegativeInfinity;
        Route? best = null;
        foreach (var candidate in candidates)
        {
            var cost = PathSearch.Cost(candidate.Arcs.AsSpan(), added);
            if (
                cost <= least
                && cost != PathSearch.Forbidden
                && Slack(state, request, candidate, added) is var slack
                && (cost < least || slack > highest)
            )
            {
                (best, least, highest) = (candidate, cost, slack);
            }
        }

        return best;
    }

    /// <summary>
    /// A_pq: the mean of x_i − e_ij, with the backup in place, over its arcs i and the failures j that activate it.
    /// </summary>
    /// <param name="added">What the backup would add to each arc's x_i.</param>
    public static double Slack(NetworkState state, BackupRequest request, Route backup, ReadOnlySpan<long> added)
    {
        double sum = 0;
        foreach (var arc in backup.Arcs)
        {
            foreach (var failure in request.Failures)
            {
                sum += state.G.RowMaxima[arc] + (double)added[arc] - (state.G[arc, failure] + request.Bandwidth);
            }
        }

        return sum / (backup.Hops * request.Failures.Length);
    }

    /// <summary>
    /// Whether the backup capacity utilisation, Σ x_i over Σ s_i on the arcs with a capacity, is over the threshold.
    /// </summary>
    public bool IsDue(NetworkState state)
    {
        if (Threshold == 0)
        {
            return true;
        }

        var reserved = 0.0;
        var available = 0.0;
        for (var arc = 0; arc < state.Network.ArcCount; arc++)
        {
            if (state.Capacity[arc] is > 0 and <= Units.MostBandwidth)
            {
                reserved += state.Spare(arc);
                available += state.Capacity[arc] - state.Working[arc];
            }
        }

        return reserved > Threshold * available;
    }
}
