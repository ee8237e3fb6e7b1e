using Emulator.Daemon.Records;
using Emulator.Router.Runtime;
using Emulator.Wire;

namespace Emulator.Daemon.Monitoring;

/// <summary>Derives outages from the gaps in the probes that end at this router (RFC 6414, 3.6.1.1).</summary>
internal sealed class OutageMeter(Action<RouterEvent> report)
{
    private const int MostStreams = 1 << 16;
    private const int MostOpenGaps = 64;

    /// <summary>
    /// After a move to a shorter path, probes overtake those on the old one.
    /// A gap counts as an outage only once it has stayed open this long.
    /// </summary>
    private static readonly TimeSpan Overtaking = TimeSpan.FromMilliseconds(500);

    private readonly Dictionary<(Ipv4 Head, ushort Tunnel), Series> streams = [];

    public long Received { get; private set; }

    public void Receive(TimeSpan now, ReadOnlySpan<byte> payload)
    {
        if (Probe.Read(payload) is not { } probe)
        {
            return;
        }

        Received++;
        if (!streams.TryGetValue((probe.Head, probe.Tunnel), out var stream) || stream.Newest.Series != probe.Series)
        {
            if (streams.Count == MostStreams)
            {
                streams.Clear();
            }

            streams[(probe.Head, probe.Tunnel)] = new Series { Newest = probe };
            return;
        }

        stream.Take(now, probe);
        while (stream.Gaps is [var gap, ..] && (now - gap.SeenAt >= Overtaking || stream.Gaps.Count > MostOpenGaps))
        {
            stream.Gaps.RemoveAt(0);
            if (gap.Missing > 0)
            {
                report(new OutageMeasured(probe.Head, probe.Tunnel, gap.Missing, gap.Spacing * gap.Missing));
            }
        }
    }

    /// <param name="After">The number of the probe before it.</param>
    /// <param name="Spacing">The mean time between its probes, as they were sent.</param>
    private readonly record struct Gap(TimeSpan SeenAt, long After, long Before, TimeSpan Spacing, long Missing);

    private sealed class Series
    {
        public Probe Newest { get; set; }

        public List<Gap> Gaps { get; } = [];

        public void Take(TimeSpan now, Probe probe)
        {
            var step = probe.Number - Newest.Number;
            if (step > 1 && probe.SentAt >= Newest.SentAt)
            {
                Gaps.Add(new Gap(now, Newest.Number, probe.Number, (probe.SentAt - Newest.SentAt) / step, step - 1));
            }

            for (var i = 0; step < 0 && i < Gaps.Count; i++)
            {
                Gaps[i] =
                    probe.Number > Gaps[i].After && probe.Number < Gaps[i].Before
                        ? Gaps[i] with
                        {
                            Missing = Gaps[i].Missing - 1,
                        }
                        : Gaps[i];
            }

            Newest = step > 0 ? probe : Newest;
        }
    }
}
