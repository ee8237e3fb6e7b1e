namespace Emulator.Experiments.Probing;

/// <summary>Consecutive probes that never arrived.</summary>
/// <param name="From">When the first of them was sent.</param>
/// <param name="Until">When the probe after the last of them was sent.</param>
/// <param name="Ended">Whether that probe arrived.</param>
internal readonly record struct LossRun(TimeSpan From, TimeSpan Until, long Probes, bool Ended);

/// <summary>One tunnel's numbered probes. It keeps only those in flight, and the runs of lost ones.</summary>
internal sealed class ProbeStream
{
    private readonly List<LossRun> losses = [];
    private readonly List<TimeSpan> reordered = [];
    private (TimeSpan SentAt, int Missing)[] ring = new (TimeSpan, int)[8];
    private long oldest;
    private long highestArrived = -1;

    public long Sent { get; private set; }

    public IReadOnlyList<LossRun> Losses => losses;

    /// <summary>When each probe arrived that a later one had overtaken (RFC 4737, 3).</summary>
    public IReadOnlyList<TimeSpan> Reordered => reordered;

    /// <summary>Whether its probes are at the full rate.</summary>
    public bool IsWatched { get; set; }

    /// <summary>
    /// It stays watched until a probe that was sent after this has arrived, and all before it are accounted for.
    /// </summary>
    public TimeSpan WatchUntil { get; set; }

    public bool InFlight => oldest < Sent;

    /// <summary>Returns the probe's number.</summary>
    /// <param name="packets">How many make up the probe. It has arrived when all of them have.</param>
    public long Send(TimeSpan now, int packets = 1)
    {
        if (Sent - oldest == ring.Length)
        {
            // Doubled, each number still finds its entry under the wider mask.
            ring = [.. ring, .. ring];
        }

        Slot(Sent) = (now, packets);
        return Sent++;
    }

    public void Arrive(long number, TimeSpan now)
    {
        if (number >= oldest && number < Sent && --Slot(number).Missing <= 0)
        {
            if (number < highestArrived)
            {
                reordered.Add(now);
            }

            highestArrived = Math.Max(highestArrived, number);
        }
    }

    /// <summary>Accounts for the oldest probe, if it has arrived or was sent before <paramref name="lostBefore"/>.</summary>
    /// <param name="interval">The time that a lost probe stands for until its successor is known.</param>
    public bool TryResolve(TimeSpan lostBefore, TimeSpan interval, out (TimeSpan SentAt, bool Arrived) probe)
    {
        probe = (Slot(oldest).SentAt, Slot(oldest).Missing <= 0);
        if (!InFlight || (!probe.Arrived && probe.SentAt >= lostBefore))
        {
            return false;
        }

        oldest++;
        if (losses is [.., { Ended: false } open])
        {
            losses[^1] = probe.Arrived
                ? open with
                {
                    Until = probe.SentAt,
                    Ended = true,
                }
                : open with
                {
                    Until = probe.SentAt + interval,
                    Probes = open.Probes + 1,
                };
        }
        else if (!probe.Arrived)
        {
            losses.Add(new LossRun(probe.SentAt, probe.SentAt + interval, Probes: 1, Ended: false));
        }

        return true;
    }

    private ref (TimeSpan SentAt, int Missing) Slot(long number) => ref ring[number & (ring.Length - 1)];
}
