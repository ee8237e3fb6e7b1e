using Emulator.Labs;
using Emulator.Model;

namespace Emulator.Simulation.Checking;

/// <summary>
/// Makes a failing lab smaller for as long as it still fails, by delta debugging: in the end, no one event, tunnel, message
/// fault or link can be taken out.
/// </summary>
internal static class Shrinker
{
    public static Lab Shrink(Lab lab, Func<Lab, bool> fails)
    {
        for (var size = int.MaxValue; Size(lab) < size; )
        {
            size = Size(lab);
            lab = Reduce(lab, each => each.Events, (each, events) => each with { Events = events }, fails);
            lab = Reduce(lab, each => each.Tunnels, (each, tunnels) => each with { Tunnels = tunnels }, fails);
            lab = Reduce(lab, each => each.Faults, (each, faults) => each with { Faults = faults }, fails);
            lab = Reduce(lab, each => each.Network.Links, SubLab.With, fails);
        }

        return lab;
    }

    private static int Size(Lab lab) => lab.Events.Count + lab.Tunnels.Count + lab.Faults.Count + lab.Network.Links.Count;

    private static Lab Reduce<T>(Lab lab, Func<Lab, IReadOnlyList<T>> get, Func<Lab, List<T>, Lab?> with, Func<Lab, bool> fails)
    {
        for (var chunk = get(lab).Count; chunk > 0; chunk /= 2)
        {
            for (var first = 0; first < get(lab).Count; )
            {
                var smaller = with(lab, [.. get(lab).Take(first), .. get(lab).Skip(first + chunk)]) is { } cut
                    ? Consistent(cut)
                    : null;
                if (
                    smaller is not null
                    && (smaller.Tunnels.Count > 0 || smaller.Events.OfType<AddEvent>().Any())
                    && fails(smaller)
                )
                {
                    lab = smaller;
                }
                else
                {
                    first += chunk;
                }
            }
        }

        return lab;
    }

    /// <summary>Drops the events that refer to something that was removed, since the lab reader would refuse them.</summary>
    private static Lab Consistent(Lab lab)
    {
        HashSet<(FailureScope, string)> failed = [];
        HashSet<string> drained = [];
        Dictionary<string, int> membersDown = [];
        // The two directions of a tunnel go together.
        var pairs = lab
            .Tunnels.Where(tunnel => tunnel.Constraints.IsTwoWay)
            .CountBy(tunnel => tunnel.ReverseOf ?? tunnel.Name)
            .ToDictionary();
        List<Tunnel> kept = [.. lab.Tunnels.Where(tunnel => pairs.GetValueOrDefault(tunnel.ReverseOf ?? tunnel.Name, 2) == 2)];
        var tunnels = kept.Select(tunnel => tunnel.Name).ToHashSet();
        return lab with
        {
            Tunnels = kept,
            Events =
            [
                .. lab.Events.Where(each =>
                    each switch
                    {
                        FailEvent fail => failed.Add((fail.Failure.Scope, fail.Failure.Name)),
                        RepairEvent repair => failed.Remove((repair.Failure.Scope, repair.Failure.Name)),
                        AddEvent add => tunnels.Add(add.Tunnel.Name),
                        RemoveEvent remove => tunnels.Remove(remove.Tunnel),
                        RerouteEvent reroute => tunnels.Contains(reroute.Tunnel),
                        ResizeEvent resize => tunnels.Contains(resize.Tunnel),
                        ReoptimiseEvent { Tunnel: { } name } => tunnels.Contains(name),
                        DrainEvent drain => drain.Begins ? drained.Add(drain.Target) : drained.Remove(drain.Target),
                        MemberEvent some => some.Fails
                            ? membersDown.TryAdd(some.Target, some.Members)
                            : membersDown.GetValueOrDefault(some.Target) == some.Members && membersDown.Remove(some.Target),
                        _ => true,
                    }
                ),
            ],
        };
    }
}
