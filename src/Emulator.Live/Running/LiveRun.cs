using Emulator.Daemon.Linux;
using Emulator.Experiments.Results;
using Emulator.Experiments.Running;
using Emulator.Labs;
using Emulator.Model;
using Emulator.Wire;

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
        using var capture = pcap is null ? null : new Capture(network, lab.Network, pcap);
        Urgency.FavourProcess();
        var session = new LabSession(lab, network) { Stop = stop };
        booted?.Invoke(session);
        return LabRun.Of(session);
    }

    /// <summary>Puts the daemons' frames back in order of time, and writes them with an interface for each link.</summary>
    private sealed class Capture : IDisposable
    {
        private readonly PriorityQueue<(int Arc, byte[] Frame), TimeSpan> held = new();
        private readonly PcapngWriter writer;
        private readonly TimeSpan epoch;
        private readonly int[] interfaces;

        public Capture(LiveNetwork source, Network network, Stream file)
        {
            writer = new PcapngWriter(file);
            epoch = Clock.SinceEpoch - source.Now;
            interfaces = [.. network.Links.Select(link => writer.AddInterface(link.Name))];
            source.Transmitted = (at, arc, frame) =>
            {
                held.Enqueue((arc, frame), at);
                WriteUntil(at - source.Slack);
            };
        }

        public void Dispose()
        {
            WriteUntil(TimeSpan.MaxValue);
            writer.Dispose();
        }

        private void WriteUntil(TimeSpan time)
        {
            while (held.TryPeek(out var first, out var at) && at <= time)
            {
                writer.Write(interfaces[Arc.Link(first.Arc)], epoch + at, held.Dequeue().Frame);
            }
        }
    }
}
