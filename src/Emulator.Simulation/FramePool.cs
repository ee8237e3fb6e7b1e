using System.Numerics;

namespace Emulator.Simulation;

/// <summary>
/// Buffers for frames in flight, by powers of two. ArrayPool keeps only a few of each size, and thousands are in flight here.
/// </summary>
internal sealed class FramePool
{
    private readonly Stack<byte[]>[] free = [.. Enumerable.Range(0, 18).Select(_ => new Stack<byte[]>())];

    public byte[] Copy(ReadOnlySpan<byte> frame)
    {
        var size = BitOperations.Log2((uint)(frame.Length - 1) | 63) + 1;
        var buffer = free[size].TryPop(out var used) ? used : new byte[1 << size];
        frame.CopyTo(buffer);
        return buffer;
    }

    public void Return(byte[] buffer) => free[BitOperations.Log2((uint)buffer.Length)].Push(buffer);
}
