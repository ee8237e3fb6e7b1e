using Emulator.Model;

namespace Emulator.Experiments.Running;

/// <summary>
/// Leaves out the long stretches between events in which nothing changes. The routers' clock stands still meanwhile, so the
/// lab's time, in which events and results are given, runs ahead of the network's.
/// </summary>
internal sealed class IdleTime(LabSession session)
{
    private static readonly TimeSpan LongWait = TimeSpan.FromMinutes(10);

    /// <summary>A little less than the clock of a virtual network can count.</summary>
    private static readonly TimeSpan LongestRun = TimeSpan.FromHours(480);

    private readonly List<(TimeSpan At, TimeSpan Length)> skips = [];

    /// <summary>A long wait must be played in full, until this time of the network.</summary>
    public event Action<TimeSpan>? CannotSkip;

    public TimeSpan Skipped { get; private set; }

    public TimeSpan ToLabTime(TimeSpan networkTime)
    {
        var time = networkTime - session.Origin;
        foreach (var (at, length) in skips)
        {
            time += at < networkTime ? length : TimeSpan.Zero;
        }

        return time;
    }

    /// <summary>For a moment that is still to come.</summary>
    public TimeSpan ToNetworkTime(TimeSpan labTime) => session.Origin + labTime - Skipped;

    /// <summary>If an event is far off, waits until the network has proved to be idle, and then skips to just before it.</summary>
    public void SkipBefore(TimeSpan labTime)
    {
        var network = session.Network;
        var probes = session.Lab.Probes;
        var resume = ToNetworkTime(labTime) - session.Prober.Timeout - (2 * probes.IdleInterval);
        if (resume - network.Now <= LongWait)
        {
            return;
        }

        // Soft state that nobody refreshes has timed out by then (RFC 2205, 3.7).
        var proof = 7 * session.Lab.Settings.Signalling.RefreshInterval;
        proof += session.Lab.Settings.Signalling.ReoptimiseTimer ?? TimeSpan.Zero;
        var calmFrom = network.MaySkipTime ? session.MessageFaultsEnd() : TimeSpan.MaxValue;
        if (calmFrom > resume - proof || calmFrom > network.Now + LongWait)
        {
            PlayInFull(calmFrom < resume ? calmFrom : resume);
        }

        while (calmFrom <= resume - proof && network.Now < resume - proof)
        {
            session.RunUntil(calmFrom > network.Now ? calmFrom : network.Now);
            var wasAtRest = session.IsAtRest();
            var changes = Changes();
            session.RunUntil(network.Now + proof);
            if (wasAtRest && Changes() == changes)
            {
                // Whole intervals, so that the probes keep their place relative to the event.
                var length = TimeSpan.FromTicks((resume - network.Now).Ticks / probes.Interval.Ticks * probes.Interval.Ticks);
                skips.Add((network.Now, length));
                Skipped += length;
                return;
            }

            if (network.Now > session.Applied.Select(each => each.At).DefaultIfEmpty().Max() + LongWait)
            {
                CannotSkip?.Invoke(resume);
            }
        }
    }

    private int Changes() => session.AdjacencyChanges.Count + session.Tunnels.Sum(tunnel => tunnel.History.Count);

    private void PlayInFull(TimeSpan until)
    {
        if (session.Network.MaySkipTime && until > LongestRun)
        {
            throw new InputException(
                session.Lab.Name,
                $"Time cannot be skipped while a message fault is in force, and a run plays at most {LongestRun.TotalHours}h.",
                "End the fault sooner with 'for', or move the event closer."
            );
        }

        CannotSkip?.Invoke(until);
    }
}
