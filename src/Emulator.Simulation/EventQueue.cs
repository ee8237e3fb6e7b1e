namespace Emulator.Simulation;

internal enum Happening : byte
{
    Frame,
    Timer,
    Carrier,
}

/// <param name="Subject">An arc; for a timer, a router.</param>
/// <param name="Generation">For a frame, that of its arc when it was sent.</param>
internal readonly record struct Pending(Happening What, int Subject, int Generation = 0, byte[]? Buffer = null, int Length = 0);

/// <summary>What is going to happen, in order of time and then of scheduling. It allocates only to grow.</summary>
internal sealed class EventQueue
{
    private readonly PriorityQueue<Pending, Stamp> heap = new();
    private long scheduled;

    public void Add(TimeSpan at, in Pending pending) => heap.Enqueue(pending, new Stamp(at.Ticks, scheduled++));

    public bool TryTake(TimeSpan until, out TimeSpan at, out Pending pending)
    {
        var isDue = heap.TryPeek(out pending, out var stamp) && stamp.Ticks <= until.Ticks;
        at = new TimeSpan(stamp.Ticks);
        if (isDue)
        {
            heap.Dequeue();
        }

        return isDue;
    }

    private readonly record struct Stamp(long Ticks, long Order) : IComparable<Stamp>
    {
        public int CompareTo(Stamp other) => Ticks < other.Ticks || (Ticks == other.Ticks && Order < other.Order) ? -1 : 1;
    }
}
