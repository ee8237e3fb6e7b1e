using Emulator.Daemon.Linux;

namespace Emulator.Daemon.Hosting;

/// <summary>
/// The time that the router is told: since 1970, so that sequence numbers rise across restarts, and never far past a deadline.
/// When the whole machine stalls, the neighbours stall with it; the first daemon to wake must not take that for their failure.
/// </summary>
internal sealed class RouterClock(TimeSpan offset)
{
    private static readonly TimeSpan Grace = TimeSpan.FromMilliseconds(1);

    public TimeSpan Time { get; private set; }

    /// <summary>Moves to a reading of the machine's clock. Returns how far that is past the deadline, if it is.</summary>
    public TimeSpan? Move(TimeSpan now, TimeSpan deadline)
    {
        var late = now + offset - Clock.Later(deadline, Time);
        offset -= Clock.Later(TimeSpan.Zero, late - Grace);
        Time = now + offset;
        return late >= TimeSpan.Zero ? late : null;
    }

    /// <summary>Converts a time on the router's clock to the machine's.</summary>
    public TimeSpan When(TimeSpan time) => time == TimeSpan.MaxValue ? time : time - offset;
}
