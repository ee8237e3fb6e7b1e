using Emulator.Daemon.Linux;
using Emulator.Experiments.Judging;
using Emulator.Experiments.Results;
using Emulator.Experiments.Running;
using Emulator.Experiments.Tracing;
using Emulator.Labs;
using Emulator.Model;

namespace Emulator.Live.Running;

internal static class LiveRun
{
    /// <param name="pcap">Receives every frame, and is closed at the end.</param>
    /// <param name="booted">Called as soon as the daemons have been started, for whoever wants to watch.</param>
    public static RunResult Of(Lab lab, Stream? pcap = null, Action<LabSession>? booted = null, CancellationToken stop = default)
    {
        if (lab.Faults.Count > 0 || lab.Events.OfType<DisturbEvent>().Any())
        {
            throw new InputException(
                "--live",
                "Message faults exist only in virtual time.",
                "Remove 'faults' and the 'disturb' events, or run without --live."
            );
        }

        using var network = new LiveNetwork(lab);
        using var capture = pcap is null
            ? null
            : new LabCapture(lab.Network, pcap) { Epoch = Clock.SinceEpoch - network.Now, Slack = network.Slack };
        if (capture is not null)
        {
            network.Transmitted = (at, arc, frame) => capture.Add(at, arc, frame);
            network.ArcSet = capture.ArcIs;
        }
        Urgency.FavourProcess();
        var session = new LabSession(lab, network) { Stop = stop };
        booted?.Invoke(session);
        return LabRun.Of(session);
    }
}
