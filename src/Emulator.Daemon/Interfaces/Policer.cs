using Emulator.Daemon.Linux;

namespace Emulator.Daemon.Interfaces;

/// <summary>
/// Holds the users' traffic that leaves by a port to the link's capacity, counted in Ethernet frames. It is a token bucket, kept
/// as the time that the link would need for what it has taken. The routers' protocols and probes pass, as in a priority queue.
/// </summary>
internal sealed class Policer
{
    /// <summary>TCP sends a window at once, and gets far less than the rate through a bucket that cannot take one.</summary>
    private static readonly TimeSpan Burst = TimeSpan.FromMilliseconds(50);

    /// <summary>In ticks. A small frame on a fast link takes less than one.</summary>
    private double backlog;
    private TimeSpan last;

    /// <param name="capacity">In bit/s; null when unlimited. A change to the link may alter it at any time.</param>
    public bool Admits(TimeSpan now, long? capacity, ReadOnlySpan<byte> frame)
    {
        if (capacity is not { } rate || !Frames.IsUserTraffic(frame))
        {
            return true;
        }

        backlog = Math.Max(0, backlog - Clock.Later(TimeSpan.Zero, now - last).Ticks);
        last = now;
        if (rate == 0 || backlog >= Burst.Ticks)
        {
            return false;
        }

        backlog += 8.0 * frame.Length * TimeSpan.TicksPerSecond / rate;
        return true;
    }
}
