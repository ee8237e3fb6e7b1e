using Emulator.Daemon.Interfaces;
using Emulator.Daemon.Linux;
using Emulator.Router.Bfd;
using Emulator.Wire;
using Emulator.Wire.Bfd;

namespace Emulator.Daemon.Hosting;

/// <summary>
/// Repeats each session's last BFD packet while the router's thread is late with the next, as a line card does while its
/// processor computes paths. It gives up after <see cref="Patience"/>, so that a router that hangs is still found out.
/// </summary>
internal sealed class BfdKeeper(LiveInterface[] ports, TimeSpan interval)
{
    private const int FrameLength = Ethernet.HeaderLength + Ipv4Header.ShortestLength + Udp.HeaderLength + BfdPacket.Length;
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    private readonly Beat?[] beats = new Beat?[ports.Length];
    private long repeated;

    public long Repeated => Interlocked.Read(ref repeated);

    /// <summary>Sees each frame that the router sends, on the router's thread.</summary>
    public void Note(int port, ReadOnlySpan<byte> frame, BfdSession? session)
    {
        const int udp = Ethernet.HeaderLength + Ipv4Header.ShortestLength;
        if (session is null || frame.Length != FrameLength || Ethernet.Type(frame) != EtherType.Ipv4
            || frame[Ethernet.HeaderLength + 9] != IpProtocol.Udp
            || new WireReader(frame[(udp + 2)..]).U16() != BfdPacket.SingleHopPort
            || frame[Ethernet.HeaderLength + 8] != byte.MaxValue)
        {
            return;
        }

        // A final answers one poll, and is not the session's periodic packet (RFC 5880, 6.8.7).
        var packet = BfdPacket.Read(frame[^BfdPacket.Length..]);
        if (!packet.Final)
        {
            var beat = packet.State != BfdState.Up ? null
                : beats[port] is { } known && frame.SequenceEqual(known.Frame) ? known
                : new Beat(frame.ToArray());
            beat?.SentAt = Clock.Now;
            beat?.Interval = session.TransmitInterval;
            Volatile.Write(ref beats[port], beat);
        }
    }

    public void Run(bool realTime, CancellationToken stop)
    {
        using var urgency = new Urgency(Rank.Keeper, realTime);
        var period = Clock.Earlier(interval, TimeSpan.FromMilliseconds(100));
        urgency.Reserve(period);
        var repeatedAt = new TimeSpan[ports.Length];
        while (!stop.IsCancellationRequested)
        {
            var now = Clock.Now;
            var next = now + period;
            foreach (var port in ports)
            {
                if (Volatile.Read(ref beats[port.Port]) is not { } beat || now - beat.SentAt > Patience)
                {
                    continue;
                }

                var due = Clock.Later(beat.SentAt + (1.25 * beat.Interval), repeatedAt[port.Port] + beat.Interval);
                if (due <= now)
                {
                    (repeatedAt[port.Port], due) = (now, now + beat.Interval);
                    if (port.Wire.SendLoss < 1 && port.Control?.TrySend(beat.Frame) == true)
                    {
                        Interlocked.Increment(ref repeated);
                    }
                }

                next = Clock.Earlier(next, due);
            }

            // One wake serves the sessions that fall due together.
            Libc.Poll([], Clock.Later(next - now, period / 2));
        }
    }

    private sealed record Beat(byte[] Frame)
    {
        public TimeSpan SentAt { get; set; }

        public TimeSpan Interval { get; set; }
    }
}
