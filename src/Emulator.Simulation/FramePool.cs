using System.Numerics;

namespace Emulator.Simulation;

/// <summary>A frame on its way or, with no bytes, a change of carrier.</summary>
internal sealed class InFlight(int room)
{
    private readonly byte[] buffer = new byte[room];
    private int length;

    public int Room => buffer.Length;

    public Span<byte> Frame => buffer.AsSpan(0, length);

    public TimeSpan ArrivesAt { get; set; }

    /// <summary>That of the arc when the frame was sent.</summary>
    public int Generation { get; set; }

    /// <summary>The one behind it, in its channel or in the pool.</summary>
    public InFlight? Next { get; set; }

    public void Fill(ReadOnlySpan<byte> frame)
    {
        frame.CopyTo(buffer);
        length = frame.Length;
    }
}

/// <summary>Buffers for frames in flight, by powers of two. ArrayPool keeps only a few of each size, and thousands are in flight here.</summary>
internal sealed class FramePool
{
    private readonly InFlight?[] free = new InFlight?[18];

    public InFlight Copy(ReadOnlySpan<byte> frame, TimeSpan arrivesAt, int generation)
    {
        var size = BitOperations.Log2((uint)Math.Max(frame.Length - 1, 63)) + 1;
        var copy = free[size] ?? new InFlight(1 << size);
        free[size] = copy.Next;
        copy.Next = null;
        copy.ArrivesAt = arrivesAt;
        copy.Generation = generation;
        copy.Fill(frame);
        return copy;
    }

    public void Return(InFlight used)
    {
        var size = BitOperations.Log2((uint)used.Room);
        used.Next = free[size];
        free[size] = used;
    }
}
