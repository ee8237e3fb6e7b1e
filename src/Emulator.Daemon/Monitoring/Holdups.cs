using System.Buffers.Text;
using System.Runtime;
using Emulator.Daemon.Linux;

namespace Emulator.Daemon.Monitoring;

/// <summary>What kept a router from its work, other than that work itself.</summary>
internal enum HoldupCause
{
    /// <summary>Its thread was ready, and all processors were taken.</summary>
    RunQueue,

    /// <summary>It woke long after a timer or a frame was due, as when a hypervisor has paused the machine.</summary>
    LateTimer,

    /// <summary>The JIT compiler ran on its thread.</summary>
    Compiling,

    /// <summary>The clock of its paced lab slipped.</summary>
    Slipped,

    /// <summary>One of its data queues in the kernel overflowed.</summary>
    DroppedData,

    /// <summary>One of its control queues did.</summary>
    DroppedControl,
}

/// <param name="Until">When it ended, on the machine's clock.</param>
internal readonly record struct Holdup(HoldupCause Cause, TimeSpan Until, TimeSpan Length)
{
    public TimeSpan From => Until - Length;

    /// <summary>If so, frames were dropped at some moment within it, and nothing need have been delayed.</summary>
    public bool IsLoss => Cause is HoldupCause.DroppedData or HoldupCause.DroppedControl;
}

/// <summary>Finds out how long the machine kept the thread that made it waiting, turn by turn.</summary>
internal sealed class HoldupMeter : IDisposable
{
    /// <summary>Waking a thread in a virtual machine takes up to about this long when nothing is wrong.</summary>
    private static readonly TimeSpan Usual = TimeSpan.FromMicroseconds(200);

    private readonly int statistics = Libc.Open("/proc/thread-self/schedstat", Libc.CloseOnExec);
    private TimeSpan queued;
    private TimeSpan compiled;

    /// <summary>
    /// All the time for which the thread has waited for a processor. It is zero where the kernel does not count it.
    /// </summary>
    public TimeSpan RunQueueDelay()
    {
        // The file holds the time run and the time waited, in nanoseconds, and the number of time slices.
        Span<byte> text = stackalloc byte[64];
        text = text[..Math.Max(0, (int)Libc.ReadAt(statistics, text, text.Length, 0))];
        return Utf8Parser.TryParse(text[(text.IndexOf((byte)' ') + 1)..], out long nanoseconds, out _)
            ? TimeSpan.FromTicks(nanoseconds / TimeSpan.NanosecondsPerTick)
            : TimeSpan.Zero;
    }

    /// <summary>Call it at the end of each turn.</summary>
    /// <param name="due">When the thread should have woken for this turn.</param>
    /// <param name="woke">When it did.</param>
    public Holdup? Measure(TimeSpan due, TimeSpan woke)
    {
        var now = Clock.Now;
        var waited = Growth(ref queued, RunQueueDelay());
        var compiling = Growth(ref compiled, JitInfo.GetCompilationTime(currentThread: true));
        var late = woke - due;
        var length = Clock.Earlier(Clock.Later(waited, late) + compiling, now - due);
        return length <= Usual ? null
            : compiling > length / 2 ? new Holdup(HoldupCause.Compiling, now, length)
            : new Holdup(
                waited > length / 2 ? HoldupCause.RunQueue : HoldupCause.LateTimer,
                Clock.Later(woke, due + length),
                length
            );
    }

    public void Dispose() => Libc.Close(statistics);

    private static TimeSpan Growth(ref TimeSpan before, TimeSpan total)
    {
        var growth = total - before;
        before = total;
        return growth;
    }
}
