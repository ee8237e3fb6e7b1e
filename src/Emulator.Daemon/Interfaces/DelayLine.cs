namespace Emulator.Daemon.Interfaces;

/// <summary>
/// The frames that have arrived and wait out the link's delay, in order. It allocates nothing once it has grown.
/// </summary>
internal sealed class DelayLine(int longestFrame)
{
    private const int MostBytes = 32 << 20;

    private readonly Queue<(TimeSpan Due, byte[] Buffer, int Length)> frames = [];
    private readonly Stack<byte[]> spare = [];

    public TimeSpan NextDue => frames.TryPeek(out var first) ? first.Due : TimeSpan.MaxValue;

    /// <summary>False when the line is full.</summary>
    public bool TryAdd(TimeSpan due, ReadOnlySpan<byte> frame)
    {
        if (frames.Count >= MostBytes / longestFrame)
        {
            return false;
        }

        var buffer = spare.TryPop(out var used) ? used : new byte[longestFrame];
        frame.CopyTo(buffer);
        frames.Enqueue((due, buffer, frame.Length));
        return true;
    }

    /// <summary>The frame is valid until the next one is added.</summary>
    public Span<byte> Take()
    {
        var (_, buffer, length) = frames.Dequeue();
        spare.Push(buffer);
        return buffer.AsSpan(0, length);
    }

    public void Clear()
    {
        while (frames.Count > 0)
        {
            Take();
        }
    }
}
