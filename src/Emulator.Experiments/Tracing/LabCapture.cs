using Emulator.Model;
using Emulator.Wire;

namespace Emulator.Experiments.Tracing;

/// <summary>
/// Writes a lab's frames as pcapng, in order of time and with an interface for each link. A frame is recorded as it is sent, and
/// marked if its arc was down at any time before it could arrive.
/// </summary>
internal sealed class LabCapture : IDisposable
{
    private readonly PriorityQueue<(int Arc, byte[] Frame), (TimeSpan At, long Order)> held = new();
    private readonly Dictionary<int, List<(TimeSpan From, TimeSpan Until)>> outages = [];
    private readonly Network network;
    private readonly PcapngWriter writer;
    private readonly int[] interfaces;
    private readonly TimeSpan longestDelay;
    private long frames;

    public LabCapture(Network network, Stream file)
    {
        this.network = network;
        writer = new PcapngWriter(file);
        interfaces = [.. network.Links.Select(link => writer.AddInterface(link.Name))];
        longestDelay = Enumerable.Range(0, network.ArcCount).Max(network.DelayOf);
    }

    /// <summary>The time since 1970 at which the lab's clock shows zero.</summary>
    public TimeSpan Epoch { get; init; }

    /// <summary>How late a frame may be reported.</summary>
    public TimeSpan Slack { get; init; }

    /// <summary>What a frame takes beyond its link's delay.</summary>
    public TimeSpan Forwarding { get; init; }

    public void Add(TimeSpan at, int arc, ReadOnlySpan<byte> frame)
    {
        held.Enqueue((arc, frame.ToArray()), (at, frames++));
        WriteBefore(at - Slack - longestDelay - Forwarding);
    }

    public void ArcIs(TimeSpan at, int arc, bool isUp)
    {
        var known = outages[arc] = outages.GetValueOrDefault(arc, []);
        var wasDown = known is [.., var last] && last.Until == TimeSpan.MaxValue;
        if (wasDown && isUp)
        {
            known[^1] = (known[^1].From, at);
        }
        else if (!wasDown && !isUp)
        {
            known.Add((at, TimeSpan.MaxValue));
        }
    }

    public void Dispose()
    {
        WriteBefore(TimeSpan.MaxValue);
        writer.Dispose();
    }

    private void WriteBefore(TimeSpan time)
    {
        while (held.TryPeek(out var first, out var sent) && sent.At < time)
        {
            var arrives = sent.At + network.DelayOf(first.Arc) + Forwarding;
            var isLost =
                outages.GetValueOrDefault(first.Arc)?.Exists(outage => outage.From < arrives && sent.At < outage.Until) == true;
            writer.Write(interfaces[Arc.Link(first.Arc)], Epoch + sent.At, held.Dequeue().Frame, isLost);
        }
    }
}
