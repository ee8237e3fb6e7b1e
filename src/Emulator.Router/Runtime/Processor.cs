namespace Emulator.Router.Runtime;

/// <summary>
/// The route processor. It serves control frames and path computations in order of arrival, so that neither starves the other.
/// </summary>
internal sealed class Processor(RouterContext router)
{
    /// <summary>Hellos and BFD keep a router a little busy for ever, which is no unrest.</summary>
    private static readonly TimeSpan UsualWait = TimeSpan.FromMilliseconds(10);

    private int frames;
    private int computations;

    public WorkQueue Work { get; } = new(router, byPriority: false);

    /// <summary>Control frames that found the queue full.</summary>
    public long Dropped { get; private set; }

    public bool IsBehind => computations > 0 || (frames - 1) * router.Config.Costs.Control > UsualWait;

    /// <summary>Whether a control frame that has just arrived must be copied and given to <see cref="Enqueue"/>.</summary>
    public bool MustQueue(bool isBfd = false)
    {
        var costs = router.Config.Costs;
        if (isBfd && costs.BfdOffload)
        {
            return false;
        }

        if (Work.IsIdeal)
        {
            Work.Owe(costs.Control, priority: 0);
        }

        return !Work.IsIdeal;
    }

    public void Enqueue(Action serve)
    {
        if (frames == router.Config.Costs.Queue)
        {
            Dropped++;
            return;
        }

        frames++;
        Work.Add(router.Config.Costs.Control, priority: 0, () =>
        {
            frames--;
            try
            {
                serve();
            }
            catch (Wire.WireFormatException)
            {
                router.Counters.Drop(DropReason.Malformed);
            }
        });
    }

    /// <summary>Runs a path computation once its time has been spent.</summary>
    public void Compute(Action computation)
    {
        computations++;
        Work.Add(router.Config.Costs.Computation, WorkQueue.Routine, () =>
        {
            computations--;
            computation();
        });
    }
}
