using Emulator.Experiments.Outcomes;
using Emulator.Labs;

namespace Emulator.Experiments.Probing;

/// <summary>
/// A probe that was never sent is never lost, so a pause in probing can hide an outage as well as stretch one. Only a live
/// run has pauses: when the machine is busy, and when so many tunnels are in trouble that they take turns.
/// </summary>
/// <param name="usualOutage">How long after an event an outage may still begin or end unseen.</param>
internal sealed class ProbePauses(ProbeSettings settings, TimeSpan usualOutage)
{
    private readonly List<(TimeSpan From, TimeSpan Length, bool TookTurns)> pauses = [];
    private TimeSpan? lastRound;

    /// <summary>Notes a round of probes, in which each watched tunnel has one turn in so many.</summary>
    /// <param name="isAnyWatched">If no tunnel is probed at the full rate, a pause costs no probe.</param>
    public void Note(TimeSpan now, int turns, bool isAnyWatched = true)
    {
        if (isAnyWatched && lastRound is { } before && Caveat.Matters(now - before - settings.Interval, TimeSpan.Zero))
        {
            pauses.Add((before, now - before, TookTurns: false));
        }

        if (Caveat.Matters((turns - 1) * settings.Interval, TimeSpan.Zero))
        {
            pauses.Add((now, turns * settings.Interval, TookTurns: true));
        }

        lastRound = now;
    }

    public IEnumerable<Caveat> Caveats(IReadOnlyList<(TimeSpan At, EventResult Outcome)> events)
    {
        foreach (var (at, outcome) in events)
        {
            var outages = outcome
                .Tunnels.Where(tunnel => tunnel is { Restored: true, LostProbes: > 0 })
                .Select(tunnel => tunnel.Outage)
                .DefaultIfEmpty()
                .ToList();
            foreach (var (from, length, tookTurns) in pauses.Where(pause => pause.From + pause.Length > at))
            {
                // A pause cannot move an outage that was over before it began.
                var shift = length - settings.Interval;
                if (outages.Exists(outage => from < at + outage + usualOutage && Caveat.Matters(shift, outage)))
                {
                    yield return Explain(outcome, length, tookTurns);
                }
            }
        }
    }

    private static Caveat Explain(EventResult outcome, TimeSpan length, bool tookTurns) =>
        new(
            tookTurns ? "turns" : "pause",
            length,
            $"After {outcome}, "
                + (tookTurns ? "so many tunnels were probed that each waited" : "the machine was so busy that probing paused")
                + $" for {length.TotalMilliseconds:0} ms, so an outage may be off by that much."
                + (tookTurns ? " Set probes.sample to 12." : "")
        );
}
