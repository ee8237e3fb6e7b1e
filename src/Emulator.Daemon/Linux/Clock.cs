using System.Diagnostics;

namespace Emulator.Daemon.Linux;

internal static class Clock
{
    /// <summary>CLOCK_MONOTONIC, which all processes of a machine share.</summary>
    public static TimeSpan Now => Stopwatch.GetElapsedTime(0);

    public static TimeSpan SinceEpoch => DateTime.UtcNow - DateTime.UnixEpoch;

    public static TimeSpan Earlier(TimeSpan a, TimeSpan b) => a < b ? a : b;

    public static TimeSpan Later(TimeSpan a, TimeSpan b) => a > b ? a : b;
}
