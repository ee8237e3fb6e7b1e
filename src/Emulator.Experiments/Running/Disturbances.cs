using Emulator.Labs;

namespace Emulator.Experiments.Running;

/// <summary>A message fault does its harm long after its event: when a timer runs out for want of the messages.</summary>
internal static class Disturbances
{
    /// <summary>The network's time at which no message fault is left; the largest time if one never ends.</summary>
    public static TimeSpan MessageFaultsEnd(this LabSession session) =>
        session
            .Lab.Faults.Select(fault => (At: TimeSpan.Zero, Fault: fault))
            .Concat(Started(session))
            .Select(each => each.At + each.Fault.For + each.Fault.By ?? TimeSpan.MaxValue)
            .DefaultIfEmpty()
            .Max();

    /// <summary>Runs until the <c>disturb</c> events have had their effect, but for no longer than the lab's settle timeout.</summary>
    public static void AwaitDisturbances(this LabSession session)
    {
        var started = Started(session).ToList();
        if (started.Count == 0)
        {
            return;
        }

        // RSVP state lives for 5.25 refresh intervals, and a refresh comes after at most 1.5 of them (RFC 2205, 3.7).
        var settings = session.Lab.Settings;
        var refresh = settings.Signalling.RefreshInterval;
        var end = started.Max(each => each.At + (each.Fault.For ?? (7 * refresh)) + each.Fault.By);

        // A timer can still run out between the end of a fault and the next message that would have restarted it.
        var mayStarveRsvp = end - started[0].At > 2 * refresh;
        var until = end + settings.Flooding.HelloInterval + (mayStarveRsvp ? 1.5 * refresh : TimeSpan.Zero);
        var now = session.Network.Now;
        session.RunUntil(now + TimeSpan.FromTicks(Math.Clamp((until - now).Ticks, 0, session.Lab.SettleTimeout.Ticks)));
    }

    private static IEnumerable<(TimeSpan At, MessageFault Fault)> Started(LabSession session) =>
        session.Applied.Where(each => each.Event is DisturbEvent).Select(each => (each.At, ((DisturbEvent)each.Event).Fault));
}
