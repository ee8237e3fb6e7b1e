using System.Runtime.InteropServices;
using Emulator.Daemon.Linux;

namespace Emulator.Daemon.Keeping;

/// <summary>
/// Repeats each session's last BFD packet while the router is late with the next, as a line card does while its processor
/// computes paths. It is a process of its own, which allocates nothing: a thread would be stopped by every garbage collection,
/// and on a saturated machine one was seen to last most of a second.
/// </summary>
internal static class KeeperProcess
{
    public const string Flag = "--keep-bfd";

    private const int Input = 0, Output = 1, PacketFamily = 17;

    /// <summary>After this it gives up, so that a router that hangs is still found out.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    /// <summary>
    /// Reads <see cref="Beat"/>s until the router has gone. It writes a byte when it is ready, and one for each repeat.
    /// </summary>
    /// <param name="space">The interfaces' namespace; null for this process's own.</param>
    public static void Run(int ports, TimeSpan period, bool realTime, string? space)
    {
        var socket = NetworkNamespace.Run(space, () => Libc.Socket(PacketFamily, Libc.Raw | Libc.NonBlocking, 0)).Result;
        var (beats, repeatedAt, news) = (new Beat[ports], new TimeSpan[ports], new Beat[256]);
        Libc.Unblock(Input);
        Libc.Unblock(Output);

        // Once to no interface, so that the first real one need not wait for the compiler.
        Repeat(socket, default);
        using var urgency = new Urgency(Rank.Keeper, realTime);
        urgency.Reserve(period);
        Libc.Write(Output, "."u8);
        while (Listen(beats, news))
        {
            var now = Clock.Now;
            var next = now + period;
            foreach (ref var beat in beats.AsSpan())
            {
                if (beat.Device == 0 || now - beat.SentAt > Patience)
                {
                    continue;
                }

                var due = Clock.Later(beat.SentAt + (1.25 * beat.Interval), repeatedAt[beat.Port] + beat.Interval);
                if (due <= now)
                {
                    (repeatedAt[beat.Port], due) = (now, now + beat.Interval);
                    Repeat(socket, beat);
                }

                next = Clock.Earlier(next, due);
            }

            // One wake serves the sessions that fall due together.
            Libc.Poll([], Clock.Later(next - now, period / 2));
        }
    }

    /// <summary>False once the pipe is closed. A pipe never splits so short a write, so only whole beats come.</summary>
    private static bool Listen(Beat[] beats, Beat[] news)
    {
        var bytes = MemoryMarshal.AsBytes(news.AsSpan());
        int length;
        do
        {
            length = Libc.Read(Input, bytes);
            foreach (var beat in MemoryMarshal.Cast<byte, Beat>(bytes[..Math.Max(0, length)]))
            {
                beats[beat.Port] = beat;
            }
        }
        while (length == bytes.Length);

        return length != 0;
    }

    private static void Repeat(int socket, in Beat beat)
    {
        // A sockaddr_ll.
        ReadOnlySpan<int> address = [PacketFamily, beat.Device, 0, 0, 0];
        var sent = Libc.SendTo(socket, beat.Frame, Beat.FrameLength, 0, address, address.Length * sizeof(int));
        Libc.Write(Output, sent > 0 ? "."u8 : []);
    }
}
