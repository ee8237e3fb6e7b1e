namespace Emulator.Experiments.Probing;

/// <summary>Consecutive probes that never arrived.</summary>
/// <param name="From">When the first of them was sent.</param>
/// <param name="Until">When the probe after the last of them was sent.</param>
/// <param name="Ended">Whether that probe arrived.</param>
internal readonly record struct LossRun(TimeSpan From, TimeSpan Until, long Probes, bool Ended)
{
    /// <summary>The number of the first of them.</summary>
    public long First { get; init; }

    /// <summary>When the last of them was sent.</summary>
    public TimeSpan LastSentAt { get; init; }

    /// <summary>How many of their packets were lost.</summary>
    public long Packets { get; init; }
}

/// <summary>One tunnel's numbered probes. It keeps only those in flight, and the runs of lost ones.</summary>
internal sealed class ProbeStream
{
    private readonly List<LossRun> losses = [];
    private readonly List<TimeSpan> reordered = [];

    /// <summary>Probes that count as lost, and that a forwarding loop may yet release.</summary>
    private readonly List<(long Number, TimeSpan SentAt, int Missing)> overdue = [];

    private (TimeSpan SentAt, int Missing)[] ring = new (TimeSpan, int)[8];

    /// <summary>When the probe was sent that stood before the first of <see cref="overdue"/>.</summary>
    private TimeSpan lastForgotten;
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
        if (number < oldest ? ArriveLate(number) : number < Sent && --Slot(number).Missing <= 0)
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
    /// <param name="deadBefore">The TTL of a probe that was sent before this has run out.</param>
    public bool TryResolve(TimeSpan lostBefore, TimeSpan deadBefore, TimeSpan interval, out (TimeSpan SentAt, bool Arrived) probe)
    {
        probe = (Slot(oldest).SentAt, Slot(oldest).Missing <= 0);
        if (!InFlight || (!probe.Arrived && probe.SentAt >= lostBefore))
        {
            return false;
        }

        var number = oldest;
        var missing = Slot(oldest).Missing;
        oldest++;
        if (!probe.Arrived)
        {
            // Forgetting many at once keeps the cost for each probe constant.
            if (overdue.Count > 0 && overdue[overdue.Count / 2].SentAt < deadBefore)
            {
                lastForgotten = overdue[overdue.Count / 2].SentAt;
                overdue.RemoveRange(0, (overdue.Count / 2) + 1);
            }

            overdue.Add((number, probe.SentAt, missing));
        }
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
                    LastSentAt = probe.SentAt,
                    Probes = open.Probes + 1,
                    Packets = open.Packets + missing,
                };
        }
        else if (!probe.Arrived)
        {
            losses.Add(
                new LossRun(probe.SentAt, probe.SentAt + interval, Probes: 1, Ended: false)
                {
                    First = number,
                    LastSentAt = probe.SentAt,
                    Packets = missing,
                }
            );
        }

        return true;
    }

    /// <summary>Takes a packet out of the losses. Returns whether its probe is now whole.</summary>
    private bool ArriveLate(long number)
    {
        var index = overdue.FindLastIndex(probe => probe.Number == number);
        if (index < 0)
        {
            return false;
        }

        var (_, sentAt, missing) = overdue[index];
        var place = losses.FindLastIndex(each => each.First <= number);
        var run = losses[place] = losses[place] with { Packets = losses[place].Packets - 1 };
        if (missing > 1)
        {
            overdue[index] = (number, sentAt, missing - 1);
            return false;
        }

        // The run falls into the probes before this one and the probes after it.
        overdue.RemoveAt(index);
        var later = overdue.GetRange(index, (int)(run.First + run.Probes - number - 1));
        var packets = later.Sum(probe => probe.Missing);
        losses.RemoveAt(place);
        if (later is [var next, ..])
        {
            losses.Insert(place, run with { From = next.SentAt, First = next.Number, Probes = later.Count, Packets = packets });
        }

        if (number > run.First)
        {
            losses.Insert(
                place,
                run with
                {
                    Until = sentAt,
                    LastSentAt = index > 0 ? overdue[index - 1].SentAt : lastForgotten,
                    Probes = number - run.First,
                    Packets = run.Packets - packets,
                    Ended = true,
                }
            );
        }

        return true;
    }

    private ref (TimeSpan SentAt, int Missing) Slot(long number) => ref ring[number & (ring.Length - 1)];
}
