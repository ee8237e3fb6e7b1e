using Emulator.Wire;

namespace Emulator.Experiments.Inspecting;

/// <summary>Consecutive probes that a capture does not show reaching the tail.</summary>
/// <param name="Length">Null if none arrived after them.</param>
internal readonly record struct CapturedOutage(TimeSpan From, TimeSpan? Length, long Probes);

/// <summary>One tunnel's numbered probes, as <c>run</c> sends them. The outage comes from those that were lost, as it does there.</summary>
/// <param name="tunnel">Null for one that follows the IP routes.</param>
internal sealed class ProbeTrack(CapturedTunnel? tunnel, Ipv4 head, Ipv4 tail)
{
    /// <summary>A probe that was seen later than this before the capture ends may still have been on its way.</summary>
    private static readonly TimeSpan InFlight = TimeSpan.FromMilliseconds(200);

    private readonly Dictionary<long, (TimeSpan SentAt, int Arrived)> probes = [];
    private readonly HashSet<int> flows = [];

    public CapturedTunnel? Tunnel => tunnel;

    public Ipv4 Head => head;

    public Ipv4 Tail => tail;

    public void Add(TimeSpan at, long number, int flow, bool arrives)
    {
        var (sentAt, arrived) = probes.GetValueOrDefault(number, (at, 0));
        probes[number] = (sentAt, arrived + (arrives ? 1 : 0));
        flows.Add(flow);
    }

    /// <summary>Nothing is said of the time before the first probe that arrived.</summary>
    public IEnumerable<CapturedOutage> Outages(TimeSpan captureEnds)
    {
        var arrived = probes.Where(probe => probe.Value.Arrived >= flows.Count).Select(probe => probe.Key).Order().ToList();
        foreach (var (before, after) in arrived.Zip(arrived.Skip(1)).Where(pair => pair.Second > pair.First + 1))
        {
            // A head-end drops the probes of a tunnel that is down, so the first may never have been on a link.
            var until = probes[after].SentAt;
            var from = probes.TryGetValue(before + 1, out var first)
                ? first.SentAt
                : probes[before].SentAt + ((until - probes[before].SentAt) / (after - before));
            yield return new CapturedOutage(from, until - from, after - before - 1);
        }

        if (
            arrived is [.., var last]
            && probes.TryGetValue(last + 1, out var unanswered)
            && captureEnds - unanswered.SentAt > InFlight
        )
        {
            yield return new CapturedOutage(unanswered.SentAt, Length: null, probes.Keys.Max() - last);
        }
    }
}
