using Emulator.Router.Configuration;

namespace Emulator.Router.Runtime;

/// <summary>Writes forwarding entries: protection switches in order of priority, and then new labels and routes.</summary>
internal sealed class TableWriter(RouterContext router)
{
    private readonly Dictionary<object, List<Action>> groups = [];

    public WorkQueue Work { get; } = new(router, byPriority: true);

    /// <summary>For a protection switch.</summary>
    /// <param name="written">Makes the change, at the moment when the write is complete.</param>
    public TableWrite Create(Action written) => new(router, written);

    /// <summary>For a new label or route. In the ideal model it is written before this returns.</summary>
    public void Install(Action written) => Work.Add(router.Config.Costs.Switch, WorkQueue.Routine, written);

    /// <summary>In a hierarchical table, a switch joins the write that its group is already waiting for.</summary>
    public void Switch(int priority, object? group, Action written)
    {
        var costs = router.Config.Costs;
        if (group is null || costs.Table == TableKind.Flat)
        {
            Work.Add(costs.Switch, priority, written);
        }
        else if (groups.TryGetValue(group, out var members))
        {
            members.Add(written);
        }
        else
        {
            groups[group] = members = [written];
            Work.Add(costs.Switch, priority, () =>
            {
                groups.Remove(group);
                members.ForEach(member => member());
            });
        }
    }
}

/// <summary>The protection switch of one forwarding entry. Its owner requests it again for each switch.</summary>
internal sealed class TableWrite(RouterContext router, Action written)
{
    private readonly Alarm atOnce = router.Timers.Create(written);
    private object? queued;

    public bool IsPending => atOnce.IsSet || queued is not null;

    /// <summary>Does nothing while the write is pending.</summary>
    /// <param name="priority">The LSP's setup priority.</param>
    /// <param name="group">The bypass tunnel that the traffic moves into, if any.</param>
    public void Request(int priority, object? group = null)
    {
        var writer = router.TableWriter;
        if (IsPending)
        {
            return;
        }

        if (writer.Work.IsIdeal)
        {
            writer.Work.Owe(router.Config.Costs.Switch, priority);
            atOnce.Set(router.Config.Costs.Switch);
            return;
        }

        var request = queued = new object();
        writer.Switch(priority, group, () =>
        {
            if (queued == request)
            {
                queued = null;
                written();
            }
        });
    }

    /// <summary>The table still spends the time of a write that it has been given.</summary>
    public void Cancel()
    {
        atOnce.Cancel();
        queued = null;
    }
}
