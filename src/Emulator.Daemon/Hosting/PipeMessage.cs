using System.Buffers;
using System.Runtime.InteropServices;
using Emulator.Daemon.Linux;

namespace Emulator.Daemon.Hosting;

/// <summary>What passes between a lab and a daemon that it supervises, and what each message's number and body are.</summary>
internal enum PipeKind : ushort
{
    /// <summary>To the daemon: a tunnel's id, and an IPv4 packet for it.</summary>
    Inject,

    /// <summary>A port, and its fault as one byte.</summary>
    SetFault,

    /// <summary>A tunnel's id, and its configuration as JSON.</summary>
    ConfigureTunnel,
    RemoveTunnel,
    Reoptimise,

    /// <summary>A port, and its new values as JSON.</summary>
    ConfigureInterface,

    /// <summary>One to begin the drain of the router, and zero to end it.</summary>
    Drain,

    /// <summary>Asks for <see cref="Transmitted"/> from now on.</summary>
    Capture,

    /// <summary>Asks for the router's status, and is its answer as JSON.</summary>
    Status,
    Snapshot,

    /// <summary>Comes back as soon as the router runs.</summary>
    Ready,

    /// <summary>From the daemon: an event as JSON.</summary>
    Reported,

    /// <summary>A UDP port, and a datagram's payload.</summary>
    Delivered,

    /// <summary>A port, and a frame.</summary>
    Transmitted,

    /// <summary>
    /// A <see cref="Monitoring.HoldupCause"/>, and the length in ticks of a holdup that ended at the message's time.
    /// </summary>
    HeldUp,
}

/// <summary>The head of a message. Both ends are on one machine, so they share its byte order and its clock.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct PipeMessage(int Length, PipeKind Kind, ushort Number, long Ticks)
{
    public const int Size = 16;

    public TimeSpan At => TimeSpan.FromTicks(Ticks);

    public static void Write(
        IBufferWriter<byte> output,
        PipeKind kind,
        int number,
        ReadOnlySpan<byte> body,
        TimeSpan at = default
    )
    {
        MemoryMarshal.Write(output.GetSpan(Size), new PipeMessage(body.Length, kind, (ushort)number, at.Ticks));
        output.Advance(Size);
        output.Write(body);
    }
}

/// <summary>Cuts what comes out of a pipe into messages.</summary>
internal sealed class PipeInput(int descriptor)
{
    private byte[] buffer = new byte[1 << 14];
    private int start;
    private int end;

    public bool IsClosed { get; private set; }

    /// <summary>When the first whole message that waits was sent.</summary>
    public TimeSpan NextSentAt =>
        end - start >= PipeMessage.Size
        && MemoryMarshal.Read<PipeMessage>(buffer.AsSpan(start)) is var message
        && end - start >= PipeMessage.Size + message.Length
            ? message.At
            : TimeSpan.MaxValue;

    /// <summary>Reads once. Call it when a poll has found the pipe ready, and then take all messages.</summary>
    public void Fill()
    {
        buffer.AsSpan(start..end).CopyTo(buffer);
        end -= start;
        start = 0;
        if (end > buffer.Length / 2)
        {
            Array.Resize(ref buffer, 2 * buffer.Length);
        }

        var count = Libc.Read(descriptor, buffer.AsSpan(end));
        IsClosed |= count == 0 || (count < 0 && Libc.Error is not (Libc.Interrupted or Libc.WouldBlock));
        end += Math.Max(0, count);
    }

    /// <summary>The body is valid until the next <see cref="Fill"/>.</summary>
    public bool TryTake(out PipeMessage message, out ReadOnlyMemory<byte> body)
    {
        message = end - start >= PipeMessage.Size ? MemoryMarshal.Read<PipeMessage>(buffer.AsSpan(start)) : default;
        var isWhole = end - start >= PipeMessage.Size + message.Length;
        body = isWhole ? buffer.AsMemory(start + PipeMessage.Size, message.Length) : default;
        start += isWhole ? PipeMessage.Size + message.Length : 0;
        return isWhole;
    }
}
