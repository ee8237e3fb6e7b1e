using System.Diagnostics;
using Emulator.Experiments.Running;

namespace Emulator.Cli;

/// <summary>Says how long a run will take when it must play a long wait in full.</summary>
internal sealed class LongWaits
{
    private static readonly TimeSpan Sample = TimeSpan.FromSeconds(3);

    private readonly LabSession session;
    private readonly Stopwatch clock = new();
    private TimeSpan began;
    private TimeSpan until;

    private LongWaits(LabSession session) => this.session = session;

    public static void Announce(LabSession session) => session.IdleTime.CannotSkip += new LongWaits(session).Begin;

    private void Begin(TimeSpan end)
    {
        if (end != until && !clock.IsRunning)
        {
            began = session.Network.Now;
            clock.Restart();
            session.Ticked += Estimate;
        }

        until = end;
    }

    private void Estimate()
    {
        var now = session.Network.Now;
        if (clock.Elapsed < Sample || now == began)
        {
            return;
        }

        clock.Stop();
        session.Ticked -= Estimate;
        if (now < until)
        {
            var left = (until - now) / (now - began) * clock.Elapsed.TotalMinutes;
            Terminal.Note($"note: The time until the next event cannot be skipped. At this pace it takes {left:#,0.0} min more.");
        }
    }
}
