namespace Emulator.Router.Runtime;

/// <summary>A router's clock and alarms. Time moves only when the host says so.</summary>
internal sealed class Timers
{
    private readonly PriorityQueue<Alarm, Slot> queue = new();
    private long slots;

    public TimeSpan Now { get; private set; }

    /// <summary>When to call <see cref="Advance"/> next. It may turn out that nothing is due then.</summary>
    public TimeSpan NextDeadline { get; private set; } = TimeSpan.MaxValue;

    public Alarm Create(Action ring) => new(this, ring);

    /// <summary>Moves the clock without ringing, so that a frame that arrived in time is seen before its timeout.</summary>
    public void Set(TimeSpan now) => Now = now > Now ? now : Now;

    /// <summary>Rings every alarm that is due, in order of time and then of arming.</summary>
    public void Advance()
    {
        while (queue.TryPeek(out var alarm, out var slot) && slot.At <= Now)
        {
            Dequeue();
            alarm.Reach(slot);
        }
    }

    /// <summary>
    /// Moves postponed and cancelled alarms out of the way, so that something is due at <see cref="NextDeadline"/>.
    /// </summary>
    public void SkipPostponed()
    {
        while (queue.TryPeek(out var alarm, out var slot) && !alarm.RingsAt(slot))
        {
            Dequeue();
            alarm.Reach(slot);
        }
    }

    internal Slot Enqueue(Alarm alarm, TimeSpan at)
    {
        var slot = new Slot(at, ++slots);
        queue.Enqueue(alarm, slot);
        NextDeadline = at < NextDeadline ? at : NextDeadline;
        return slot;
    }

    private void Dequeue()
    {
        queue.Dequeue();
        NextDeadline = queue.TryPeek(out _, out var next) ? next.At : TimeSpan.MaxValue;
    }

    internal readonly record struct Slot(TimeSpan At, long Order) : IComparable<Slot>
    {
        public int CompareTo(Slot other) => At != other.At ? At.CompareTo(other.At) : Order.CompareTo(other.Order);
    }
}

/// <summary>
/// A one-shot timer. Postponing one, as every BFD packet does, only writes a field: the alarm finds a new slot when its old
/// one comes up. A delay of zero rings once the current input has been handled, which is how messages are batched.
/// </summary>
internal sealed class Alarm(Timers timers, Action ring)
{
    private Timers.Slot? slot;
    private TimeSpan? deadline;

    public bool IsSet => deadline is not null;

    public void Set(TimeSpan delay)
    {
        deadline = timers.Now + delay;
        if (slot is not { } held || deadline < held.At)
        {
            slot = timers.Enqueue(this, deadline.Value);
        }
    }

    /// <summary>Sets the alarm unless it already rings sooner.</summary>
    public void Within(TimeSpan delay)
    {
        if (deadline is null || timers.Now + delay < deadline)
        {
            Set(delay);
        }
    }

    public void Cancel() => deadline = null;

    internal bool RingsAt(Timers.Slot place) => slot == place && deadline <= place.At;

    internal void Reach(Timers.Slot reached)
    {
        if (slot != reached)
        {
            return;
        }

        slot = deadline > reached.At ? timers.Enqueue(this, deadline.Value) : null;
        if (slot is null && deadline is not null)
        {
            deadline = null;
            ring();
        }
    }
}
