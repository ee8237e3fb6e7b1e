using Emulator.Router.Configuration;

namespace Emulator.Router.Runtime;

/// <summary>
/// Something that does one job at a time, and never interrupts one. A job takes effect when its
/// time has been spent. In the ideal model nothing waits, and the queue only keeps count of the time that it would have needed.
/// </summary>
internal sealed class WorkQueue
{
    /// <summary>The priority after all of RSVP's, which run from 0 to 7. All that comes before it is urgent.</summary>
    public const int Routine = 8;

    private readonly Timers timers;
    private readonly PriorityQueue<(TimeSpan Cost, Action Done), (int Priority, long Order)> waiting = new();
    private readonly Alarm next;
    private readonly bool byPriority;
    private Action? current;
    private long jobs;
    private TimeSpan urgentOwedUntil;
    private TimeSpan allOwedUntil;

    /// <param name="byPriority">Whether the lowest priority number goes first, or simply the oldest job.</param>
    public WorkQueue(RouterContext router, bool byPriority)
    {
        this.byPriority = byPriority;
        timers = router.Timers;
        next = timers.Create(Next);
        IsIdeal = router.Config.Costs.Model == ProcessingModel.Ideal;
    }

    /// <summary>A job that had to wait has taken effect.</summary>
    public event Action? Finished;

    public bool IsIdeal { get; }

    public bool IsBusy => next.IsSet;

    public void Add(TimeSpan cost, int priority, Action done)
    {
        if (IsIdeal)
        {
            Owe(cost, priority);
            done();
            return;
        }

        waiting.Enqueue((cost, done), (byPriority ? priority : 0, jobs++));
        if (!next.IsSet)
        {
            // The first job is chosen once the current input has brought all of its own.
            next.Set(TimeSpan.Zero);
        }
    }

    /// <summary>Counts a job that the ideal model does at once.</summary>
    public void Owe(TimeSpan cost, int priority)
    {
        allOwedUntil = timers.Now + Backlog(timers.Now, urgentOnly: false) + cost;
        if (priority < Routine)
        {
            urgentOwedUntil = timers.Now + Backlog(timers.Now, urgentOnly: true) + cost;
        }
    }

    /// <summary>How much longer the jobs that were done at once would have taken one at a time.</summary>
    public TimeSpan Backlog(TimeSpan now, bool urgentOnly) =>
        (urgentOnly ? urgentOwedUntil : allOwedUntil) is var until && until > now ? until - now : TimeSpan.Zero;

    private void Next()
    {
        if (current is { } done)
        {
            current = null;
            done();
            Finished?.Invoke();
        }

        if (waiting.TryDequeue(out var job, out _))
        {
            current = job.Done;
            next.Set(job.Cost);
        }
    }
}
