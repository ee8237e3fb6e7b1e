using Emulator.Daemon.Linux;

namespace Emulator.Live.Pacing;

/// <summary>
/// Holds virtual time to the machine's clock. A lab that falls behind catches up, and takes each real frame at the virtual time
/// at which it came, so its losses stay exact. Beyond <see cref="MostLag"/> the clock slips: the excess is never made good.
/// </summary>
internal sealed class PacedClock
{
    public static readonly TimeSpan MostLag = TimeSpan.FromMilliseconds(200);

    private TimeSpan offset;

    public TimeSpan Lag { get; private set; }

    public TimeSpan WorstLag { get; private set; }

    public TimeSpan Slipped { get; private set; }

    /// <summary>Lets a virtual time be this moment, whatever came before.</summary>
    public void Align(TimeSpan now, TimeSpan time) => offset = now - time;

    /// <summary>Converts a virtual time to the machine's.</summary>
    public TimeSpan When(TimeSpan time) => time == TimeSpan.MaxValue ? time : time + offset;

    public TimeSpan ToVirtual(TimeSpan when) => when == TimeSpan.MaxValue ? when : when - offset;

    /// <summary>Compares the two clocks, and returns by how much this one had to slip.</summary>
    /// <param name="due">When the lab's next work should have been done, on the machine's clock.</param>
    /// <param name="lost">Time that is not to be made good in any case.</param>
    public TimeSpan Check(TimeSpan now, TimeSpan due, TimeSpan lost = default)
    {
        var behind = Clock.Later(TimeSpan.Zero, now - due);
        var slip = Clock.Later(Clock.Earlier(lost, behind), behind - MostLag);
        offset += slip;
        Slipped += slip;
        Lag = behind - slip;
        WorstLag = Clock.Later(WorstLag, Lag);
        return slip;
    }
}
