using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Emulator.Daemon.Linux;

namespace Emulator.Daemon.Interfaces;

/// <summary>Frames that leave by one system call (sendmmsg(2)). The call itself is a third of what a lone frame costs.</summary>
internal sealed unsafe class SendBatch(int longestFrame)
{
    private const int Most = 32;

    private readonly byte[] frames = GC.AllocateUninitializedArray<byte>(Most * longestFrame, pinned: true);
    private readonly Message[] messages = GC.AllocateArray<Message>(Most, pinned: true);
    private readonly Part[] parts = GC.AllocateArray<Part>(Most, pinned: true);

    public int Count { get; private set; }

    public bool IsFull => Count == Most;

    public void Add(ReadOnlySpan<byte> frame)
    {
        var slot = frames.AsSpan(Count * longestFrame, longestFrame);
        frame.CopyTo(slot);
        parts[Count] = new Part((nint)Unsafe.AsPointer(ref slot[0]), frame.Length);
        messages[Count] = new Message { Parts = (nint)Unsafe.AsPointer(ref parts[Count]), PartCount = 1 };
        Count++;
    }

    /// <summary>Empties the batch, and returns how many frames the kernel took.</summary>
    public int Send(int socket)
    {
        var taken = 0;

        // The call stops at a frame that is refused, and the next one begins behind that.
        for (var next = 0; next < Count; next++)
        {
            var sent = Math.Max(0, Libc.SendMany(socket, Unsafe.AsPointer(ref messages[next]), Count - next, 0));
            taken = taken + sent;
            next = next + sent;
        }

        Count = 0;
        return taken;
    }

    /// <summary>An iovec.</summary>
    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct Part(nint Start, nint Length);

    /// <summary>An mmsghdr without an address or ancillary data.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 64)]
    private struct Message
    {
        [FieldOffset(16)]
        public nint Parts;

        [FieldOffset(24)]
        public nint PartCount;
    }
}
