using Emulator.Experiments.Loads;
using Emulator.Experiments.Outcomes;
using Emulator.Router.Inspection;

namespace Emulator.Experiments.Running;

/// <summary>
/// Follows each tunnel's traffic through the routers' tables as they change, from the first event on. A write to a table
/// costs a new walk only of the tunnels that use that entry.
/// </summary>
internal sealed class TrafficTracker(LabSession session)
{
    private readonly Dictionary<(int Router, TableEntry Entry), HashSet<int>> users = [];
    private readonly HashSet<int> outdated = [];
    private readonly ArcLoads loads = new(session.Lab.Network);
    private readonly CongestionLog congestion = new();
    private readonly LoopLog loops = new();
    private TrailFinder? finder;

    /// <summary>A tunnel has been walked anew.</summary>
    public event Action<LabTunnel, Trail>? Walked;

    /// <summary>Call it after each event, which may have changed routers, arcs and tunnels.</summary>
    public void Restart()
    {
        if (!session.Network.ShowsTables)
        {
            return;
        }

        var routers = Enumerable.Range(0, session.Lab.Network.Routers.Count);
        finder = new TrailFinder(
            session,
            [.. routers.Select(router => session.Network.Watch(router, entry => Outdate(router, entry)))]
        );
        outdated.UnionWith(session.Tunnels.Select(tunnel => tunnel.Index));
    }

    /// <summary>For a change that no entry on its trail shows, as when its head-end first gives it an entrance.</summary>
    public void Outdate(LabTunnel tunnel) => outdated.Add(tunnel.Index);

    /// <summary>Call it before the clock moves on, when the tables are final for this moment.</summary>
    public void Update()
    {
        if (outdated.Count > 0 && finder is not null)
        {
            WalkOutdated(finder);
        }
    }

    /// <summary>Adds to an event's result the congestion and the loops that it caused, up to now.</summary>
    public EventResult Complete(EventResult outcome, int index)
    {
        Update();
        return outcome with
        {
            IsTrafficFollowed = session.Network.ShowsTables,
            Congestion = congestion.Of(index, session.Elapsed),
            Loops = loops.Of(index, session.Elapsed),
        };
    }

    private void Outdate(int router, TableEntry entry)
    {
        if (users.Remove((router, entry), out var tunnels))
        {
            outdated.UnionWith(tunnels);
        }
    }

    private void WalkOutdated(TrailFinder current)
    {
        var haveLoadsChanged = loads.Network != session.Topology;
        loads.Network = session.Topology;
        foreach (var index in outdated)
        {
            var tunnel = session.Tunnels[index];
            var trail = current.Find(tunnel);
            foreach (var entry in trail.Entries)
            {
                (users.TryGetValue(entry, out var known) ? known : users[entry] = []).Add(index);
            }

            haveLoadsChanged |= session.Lab.Network.HasCapacities && loads.Set(index, trail, tunnel.Tunnel.Offered);
            loops.Set(tunnel.Tunnel.Name, trail.Loops, session.Applied.Count - 1, session.Elapsed);
            Walked?.Invoke(tunnel, trail);

            // A loop may begin long after the event, when no router's report has the tunnel watched.
            if (trail.Loops.Count > 0)
            {
                session.Prober.Watch(tunnel, session.Network.Now);
            }
        }

        outdated.Clear();
        if (haveLoadsChanged)
        {
            congestion.Set(session.Topology, loads.Congested(), session.Applied.Count - 1, session.Elapsed);
        }
    }
}
