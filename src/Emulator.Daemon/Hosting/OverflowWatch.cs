using Emulator.Daemon.Interfaces;
using Emulator.Daemon.Monitoring;

namespace Emulator.Daemon.Hosting;

/// <summary>
/// Notices when the kernel has dropped frames for a router. Asking costs a system call a queue, so it asks seldom.
/// </summary>
internal sealed class OverflowWatch(InterfaceSet interfaces)
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(100);

    private TimeSpan? lookedAt;
    private long data;
    private long control;

    /// <summary>Tells of the time since the last look, if frames were dropped in it.</summary>
    public void Look(TimeSpan now, SupervisorPipe supervisor)
    {
        if (now - lookedAt < Interval)
        {
            return;
        }

        Array.ForEach(interfaces.All, port => port.CountOverflows());
        Compare(ref data, interfaces.All.Sum(port => port.DataOverflows), HoldupCause.DroppedData);
        Compare(ref control, interfaces.All.Sum(port => port.ControlOverflows), HoldupCause.DroppedControl);
        lookedAt = now;

        void Compare(ref long known, long total, HoldupCause cause)
        {
            if (total > known && lookedAt is { } before)
            {
                supervisor.HeldUp(new Holdup(cause, now, now - before));
            }

            known = total;
        }
    }
}
