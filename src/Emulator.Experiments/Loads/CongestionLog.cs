using Emulator.Model;

namespace Emulator.Experiments.Loads;

/// <summary>An arc that was offered more than its capacity. Rates are in bit/s.</summary>
/// <param name="LastingLoss">What it still loses when the run ends; zero if the congestion is over by then.</param>
internal sealed record Congestion(int Arc, double PeakLoad, TimeSpan Duration, double LostBits, double LastingLoss)
{
    /// <summary>The least that it had meanwhile.</summary>
    public double Capacity { get; init; } = double.PositiveInfinity;
}

/// <summary>Adds up congestion over time. It belongs to the event after which the arc's load last rose, or its capacity fell.</summary>
internal sealed class CongestionLog
{
    private readonly Dictionary<(int Event, int Arc), Congestion> totals = [];
    private Dictionary<int, (int Event, double Load, double Capacity)> congested = [];
    private TimeSpan countedUntil;

    /// <param name="arcs">All that are congested from now on.</param>
    public void Set(Network network, List<(int Arc, double Load)> arcs, int latestEvent, TimeSpan now)
    {
        CountUntil(now);
        congested = arcs.ToDictionary(
            each => each.Arc,
            each => Cause(each.Arc, each.Load, network.CapacityOf(each.Arc).GetValueOrDefault())
        );

        (int, double, double) Cause(int arc, double load, double capacity) =>
            congested.TryGetValue(arc, out var before) && load <= before.Load * (1 + 1e-5) && capacity >= before.Capacity
                ? (before.Event, load, capacity)
                : (latestEvent, load, capacity);
    }

    /// <summary>The arc that lost most comes first.</summary>
    public List<Congestion> Of(int eventIndex, TimeSpan now)
    {
        CountUntil(now);
        return
        [
            .. totals
                .Where(total => total.Key.Event == eventIndex)
                .Select(total =>
                    congested.TryGetValue(total.Key.Arc, out var still) && still.Event == eventIndex
                        ? total.Value with
                        {
                            LastingLoss = still.Load - still.Capacity,
                        }
                        : total.Value
                )
                .OrderBy(each => (-each.LostBits, each.Arc)),
        ];
    }

    private void CountUntil(TimeSpan now)
    {
        var time = now - countedUntil;
        countedUntil = now;
        foreach (var (arc, (cause, load, capacity)) in congested.Where(_ => time > TimeSpan.Zero))
        {
            var total = totals.GetValueOrDefault((cause, arc)) ?? new Congestion(arc, 0, TimeSpan.Zero, 0, 0);
            totals[(cause, arc)] = total with
            {
                PeakLoad = Math.Max(total.PeakLoad, load),
                Duration = total.Duration + time,
                LostBits = total.LostBits + ((load - capacity) * time.TotalSeconds),
                Capacity = Math.Min(total.Capacity, capacity),
            };
        }
    }
}
