using Emulator.Experiments.Running;

namespace Emulator.Live.Running;

/// <summary>
/// A probe that was never sent is never lost, so a pause in probing can hide an outage as well as stretch one. This finds the
/// pauses that came while an event's outages were being measured.
/// </summary>
internal sealed class ProbePauses
{
    private const int TolerableIntervals = 5;

    private readonly LabSession session;
    private readonly SortedDictionary<int, TimeSpan> longest = [];
    private TimeSpan? last;

    public ProbePauses(LabSession session)
    {
        this.session = session;
        session.Ticked += Tick;
    }

    public IEnumerable<string> Warnings =>
        longest.Select(pause =>
            $"After {session.Applied[pause.Key].Event.Kind} {session.Applied[pause.Key].Event.Target}, probing paused for "
            + $"{pause.Value.TotalMilliseconds:0} ms, so its outages may be off by that much. The machine is too busy."
        );

    private void Tick()
    {
        var (now, index) = (session.Network.Now, session.Applied.Count - 1);
        if (
            index >= 0
            && last is { } before
            && now - before > TolerableIntervals * session.Lab.Probes.Interval
            && before < MeasuredUntil(session.Applied[index].At)
            && now - before > longest.GetValueOrDefault(index)
        )
        {
            longest[index] = now - before;
        }

        last = now;
    }

    /// <summary>Twice what BFD and the news should take.</summary>
    private TimeSpan MeasuredUntil(TimeSpan began) =>
        began
        + (2 * (session.Prober.Timeout - session.Network.Slack))
        + (session.Lab.Settings.Detection.Bfd is { } bfd ? 2 * bfd.Multiplier * bfd.Interval : session.Network.Slack);
}
