using System.Diagnostics;
using Emulator.Model;

namespace Emulator.Experiments.Studies;

/// <summary>One scheme on one sequence of requests. Its results are by measure.</summary>
internal sealed class StudyRun(StudiedNetwork network, IReadOnlyList<Measure> measures, CancellationToken stop)
{
    /// <summary>In mean holding times. An unlimited network is then within e^-5, under 1%, of its steady load.</summary>
    private const int WarmUp = 5;

    /// <summary>How often a Poisson run is looked at, at even intervals.</summary>
    private const int Looks = 5;

    private Tally tally;

    /// <summary>Requests that never leave, measured on the way each time that a load has been offered.</summary>
    /// <param name="loads">Ascending.</param>
    public IEnumerable<(int Load, double?[] Values)> Incremental(IEnumerable<Request> requests, IReadOnlyList<int> loads)
    {
        foreach (var request in requests.Take(loads[^1]))
        {
            Offer(request.Tunnel);
            if (loads.Contains(tally.Offered))
            {
                yield return (tally.Offered, Look());
            }
        }
    }

    public double?[] Poisson(IEnumerable<Request> requests, int erlangs, int counted)
    {
        var now = 0.0;
        var warmUp = WarmUp * erlangs;
        PriorityQueue<Action, double> departures = new();
        List<double?[]> looks = [];
        foreach (var (before, request) in requests.Take(warmUp + counted).Index())
        {
            now += request.Gap / erlangs;
            while (departures.TryPeek(out _, out var at) && at <= now)
            {
                departures.Dequeue()();
            }

            // What an arrival finds is the time average (PASTA); just after one, the network is fuller than that.
            var isLook = before + 1 == warmUp + ((long)counted * (looks.Count + 1) / Looks);
            var found = isLook ? network.Snapshot() : null;
            tally = before == warmUp ? default : tally;
            if (Offer(request.Tunnel) is { } release)
            {
                departures.Enqueue(release, now + request.Holding);
            }

            if (isLook)
            {
                looks.Add(Look(found));
                tally = default;
            }
        }

        return [.. measures.Select((_, m) => looks.Average(look => look[m]))];
    }

    private Action? Offer(Tunnel tunnel)
    {
        stop.ThrowIfCancellationRequested();
        var started = Stopwatch.GetTimestamp();
        var release = network.Offer(tunnel, stop);
        var blocked = release is null ? 1 : 0;
        tally = new Tally(
            tally.Offered + 1,
            tally.Blocked + blocked,
            tally.OfferedBandwidth + tunnel.Bandwidth,
            tally.BlockedBandwidth + (blocked * tunnel.Bandwidth),
            tally.Routing + Stopwatch.GetElapsedTime(started)
        )
        {
            Sharing = tally.Sharing + (release is not null && network.LastShared ? 1 : 0),
        };
        return release;
    }

    private double?[] Look(Protection.Plan? plan = null)
    {
        var observed = new Observation(network, plan ?? network.Snapshot(), tally, stop);
        double?[] values = [.. measures.Select(measure => measure.Of(observed))];

        // An adjustment or a solver that was cut short has left figures that must not count.
        stop.ThrowIfCancellationRequested();
        return values;
    }
}
