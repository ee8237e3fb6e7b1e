using System.Runtime.InteropServices;
using Emulator.Daemon.Linux;

namespace Emulator.Daemon.Keeping;

/// <summary>
/// Repeats each session's last BFD packet while the router is late with the next, as a line card does while its processor
/// computes paths. It is a process of its own, which allocates nothing: a thread would be stopped by every garbage collection,
/// and on a saturated machine one was seen to last most of a second.
/// </summary>
/// <param name="space">The interfaces' namespace; null for this process's own.</param>
internal sealed class KeeperProcess(int ports, TimeSpan period, string? space)
{
    public const string Flag = "--keep-bfd";

    private const int Input = 0,
        Output = 1,
        PacketFamily = 17;

    /// <summary>The keeper repeats a packet for at most this long, so that neighbours still detect a router that hangs.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    private readonly Beat[] beats = new Beat[ports];
    private readonly TimeSpan[] repeatedAt = new TimeSpan[ports];
    private readonly int socket = NetworkNamespace
        .Run(space, () => Libc.Socket(PacketFamily, Libc.Raw | Libc.NonBlocking, 0))
        .Result;

    /// <summary>
    /// Reads <see cref="Beat"/>s until the router has gone. It writes a byte when it is ready, and one for each repeat.
    /// </summary>
    public void Run(bool realTime)
    {
        Libc.Unblock(Input);
        Libc.Unblock(Output);

        // One packet is sent to no interface, so that the first real repeat does not wait for the JIT compiler.
        Repeat(default);

        // A hypervisor may hold up one processor while the neighbour runs on another, so two of them get a watcher each. The
        // watchers share no lock, which a stopped one would keep; at worst a packet is repeated twice.
        foreach (var processor in Urgency.Processors().Shuffle().Take(2))
        {
            new Thread(() =>
            {
                using var pinned = new Urgency(Rank.Keeper, realTime);
                Urgency.Pin(processor);
                Watch();
            })
            {
                IsBackground = true,
            }.Start();
        }

        using var urgency = new Urgency(Rank.Keeper, realTime);
        urgency.Reserve(period);
        Libc.Write(Output, "."u8);
        Watch();
    }

    private void Watch()
    {
        for (var news = new Beat[64]; Listen(news); )
        {
            var now = Clock.Now;
            var wakeAt = now + (2 * period);
            foreach (ref readonly var beat in beats.AsSpan())
            {
                if (beat.Device == 0 || now - beat.SentAt >= Patience)
                {
                    continue;
                }

                if (DueAt(beat) <= now)
                {
                    repeatedAt[beat.Port] = now;
                    Repeat(beat);
                }

                wakeAt = Clock.Earlier(wakeAt, DueAt(beat));
            }

            Libc.Poll([], wakeAt - now);
        }
    }

    private TimeSpan DueAt(in Beat beat) => Clock.Later(beat.OverdueAt, repeatedAt[beat.Port] + (0.8 * beat.Interval));

    /// <summary>False once the pipe is closed. A pipe never splits so short a write, so only whole beats come.</summary>
    private bool Listen(Beat[] news)
    {
        var bytes = MemoryMarshal.AsBytes(news.AsSpan());
        int length;
        do
        {
            length = Libc.Read(Input, bytes);
            foreach (var beat in MemoryMarshal.Cast<byte, Beat>(bytes[..Math.Max(0, length)]))
            {
                beats[beat.Port] = beat.SentAt > beats[beat.Port].SentAt ? beat : beats[beat.Port];
            }
        } while (length == bytes.Length);

        return length != 0;
    }

    private void Repeat(in Beat beat)
    {
        // A sockaddr_ll.
        ReadOnlySpan<int> address = [PacketFamily, beat.Device, 0, 0, 0];
        var sent = Libc.SendTo(socket, beat.Frame, Beat.FrameLength, 0, address, address.Length * sizeof(int));
        Libc.Write(Output, sent > 0 ? "."u8 : []);
    }
}
