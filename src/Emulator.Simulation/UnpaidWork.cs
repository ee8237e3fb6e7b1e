using Emulator.Experiments.Outcomes;
using Emulator.Labs;
using Emulator.Router.Runtime;

namespace Emulator.Simulation;

/// <summary>
/// Notices where the ideal model flatters an outage. When a tunnel's traffic moves, it notes how far behind the routers that
/// brought the move about would be, had they done one thing at a time.
/// </summary>
internal sealed class UnpaidWork(Addressing addressing, Station[] stations)
{
    private readonly Dictionary<string, List<Move>> moves = [];

    public void Hear(TimeSpan at, int router, RouterEvent routerEvent)
    {
        if (((routerEvent as TrafficMoved)?.Tunnel ?? (routerEvent as SegmentSwitched)?.Tunnel) is not { } tunnel)
        {
            return;
        }

        // A switch is one router's urgent work. Any other move also waits for computations and labels along the new path.
        var path = routerEvent is TrafficMoved { Reason: not MoveReason.Switched } moved ? moved.Hops : null;
        var worst = (path ?? [])
            .Select(addressing.ArcOf)
            .OfType<int>()
            .Select(addressing.Network.From)
            .Prepend(router)
            .Select(each => new Move(at, IsSwitch: path is null, each, Backlog(at, each, urgentOnly: path is null)))
            .MaxBy(move => move.Backlog);
        moves.TryAdd(tunnel, []);
        moves[tunnel].Add(worst);
    }

    /// <summary>A tunnel's first move after an event is the one that ends its outage. A planned move has none to end.</summary>
    public IEnumerable<Caveat> Caveats(IReadOnlyList<(TimeSpan At, EventResult Outcome)> events) =>
        from entry in events
        from tunnel in entry.Outcome.Tunnels
        from move in moves.GetValueOrDefault(tunnel.Name, []).Where(move => move.At >= entry.At).Take(1)
        where (move.IsSwitch || tunnel.LostProbes > 0) && tunnel.Restored && Caveat.Matters(move.Backlog, tunnel.Outage)
        select new Caveat(
            "processing",
            move.Backlog,
            $"After {entry.Outcome}, router {addressing.Network.Routers[move.Router].Name} did about "
                + $"{move.Backlog.TotalMilliseconds:N0} ms of work at once, by which outages may be too short. "
                + "Set processing.model to queued."
        );

    private TimeSpan Backlog(TimeSpan now, int router, bool urgentOnly) =>
        stations[router].Router is { } up
            ? new[] { up.Processor.Work, up.TableWriter.Work }.Max(work => work.Backlog(now, urgentOnly))
            : TimeSpan.Zero;

    private readonly record struct Move(TimeSpan At, bool IsSwitch, int Router, TimeSpan Backlog);
}
