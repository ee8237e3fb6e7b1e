namespace Emulator.Simulation;

/// <summary>
/// The simulator's pending events, ordered by time and then by source. Both fit in one number, so this is a binary heap of
/// integers. Taking an event leaves a hole at the top, which the next added event fills: a source usually schedules itself again
/// at once.
/// </summary>
internal sealed class EventQueue
{
    private const int SourceBits = 19;
    private const long LatestTick = (long.MaxValue >> SourceBits) - 1;

    private long[] heap = new long[64];
    private int count;
    private bool hasHole;

    public void Add(TimeSpan at, int source)
    {
        var entry = (Math.Min(at.Ticks, LatestTick) << SourceBits) | (uint)source;
        if (hasHole)
        {
            FillHole(entry);
            return;
        }

        if (count + 1 == heap.Length)
        {
            Array.Resize(ref heap, 2 * heap.Length);
        }

        Rise(count++, entry);
    }

    public bool TryTake(TimeSpan until, out TimeSpan at, out int source)
    {
        if (hasHole)
        {
            FillHole(heap[--count]);
        }

        at = new TimeSpan(heap[0] >> SourceBits);
        source = (int)heap[0] & ((1 << SourceBits) - 1);
        return hasHole = count > 0 && at <= until;
    }

    public TimeSpan NextAt()
    {
        if (hasHole)
        {
            FillHole(heap[--count]);
        }

        return count > 0 ? new TimeSpan(heap[0] >> SourceBits) : TimeSpan.MaxValue;
    }

    /// <summary>
    /// Sifts the hole down to a leaf, which needs no unpredictable branch, and then sifts the entry up from there.
    /// </summary>
    private void FillHole(long entry)
    {
        var items = heap;
        var hole = 0;
        items[count] = long.MaxValue;
        for (var child = 1; child < count; child = (2 * hole) + 1)
        {
            child += items[child + 1] < items[child] ? 1 : 0;
            items[hole] = items[child];
            hole = child;
        }

        hasHole = false;
        Rise(hole, entry);
    }

    private void Rise(int hole, long entry)
    {
        for (; hole > 0 && heap[(hole - 1) / 2] > entry; hole = (hole - 1) / 2)
        {
            heap[hole] = heap[(hole - 1) / 2];
        }

        heap[hole] = entry;
    }
}
