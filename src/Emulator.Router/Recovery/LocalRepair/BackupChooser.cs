using Emulator.Model;
using Emulator.Protection;
using Emulator.Protection.Recovery.LocalRepair;
using Emulator.Router.HeadEnd;
using Emulator.Router.Runtime;
using Emulator.Router.TrafficEngineering;
using Emulator.Wire;

namespace Emulator.Router.Recovery.LocalRepair;

/// <summary>
/// Chooses the backups of this router's LSPs from what flooding has told it, and chooses again when that changes.
/// </summary>
internal sealed class BackupChooser
{
    /// <summary>The work is cut into slices, so that BFD never waits for a path computation.</summary>
    private const int LspsPerSlice = 16;

    private static readonly TimeSpan SlicePause = TimeSpan.FromMicroseconds(100);
    private static readonly TimeSpan WantingInterval = TimeSpan.FromSeconds(1);

    /// <summary>A change of topology comes as several LSAs, and head-ends are moving their LSPs meanwhile.</summary>
    private static readonly TimeSpan TopologyHold = TimeSpan.FromMilliseconds(100);

    private readonly RouterContext router;
    private readonly TeDatabase database;
    private readonly IReadOnlyCollection<ProtectedLsp> all;
    private readonly Dictionary<ProtectedLsp, TimeSpan> due = [];
    private readonly Alarm work;
    private readonly Alarm topologyHeld;
    private readonly Alarm roomChanged;

    public BackupChooser(RouterContext router, TeDatabase database, IReadOnlyCollection<ProtectedLsp> all)
    {
        (this.router, this.database, this.all) = (router, database, all);
        work = router.Timers.Create(Work);
        topologyHeld = router.Timers.Create(TopologySettled);
        roomChanged = router.Timers.Create(() => all.Where(lsp => lsp.Wanting).ToList().ForEach(lsp => Request(lsp, router.Now)));
        database.TopologyChanged += () => topologyHeld.Within(TopologyHold);
        database.BookingsChanged += () =>
        {
            if (IsAnyWanting && !roomChanged.IsSet)
            {
                IsAnyWanting = all.Any(lsp => lsp.Wanting);
                roomChanged.Set(router.Jitter(WantingInterval, 0.5, 1.5));
            }
        };
    }

    public string? Unsettled =>
        topologyHeld.IsSet ? "is taking in a change of topology"
        : due.Keys.Any(lsp => !lsp.Retries.IsBlocked) ? "has backups to choose"
        : roomChanged.IsSet && all.Any(lsp => lsp is { Wanting: true, Retries.IsBlocked: false })
            ? "is looking for room for backups"
        : null;

    // Saves a search of all LSPs for each LSA that arrives.
    private bool IsAnyWanting { get; set; }

    public void Request(ProtectedLsp lsp, TimeSpan at)
    {
        at = new[] { at, lsp.Retries.NotBefore, router.Now }.Max();
        due[lsp] = due.TryGetValue(lsp, out var earlier) && earlier < at && earlier >= lsp.Retries.NotBefore ? earlier : at;
        work.Within(at - router.Now);
    }

    public void Forget(ProtectedLsp lsp) => due.Remove(lsp);

    private void TopologySettled()
    {
        foreach (var lsp in all)
        {
            // What was refused before may be there now.
            lsp.Retries.Reset();
            Request(lsp, router.Now);
        }
    }

    private void Work()
    {
        if (due.Where(entry => entry.Value <= router.Now).Take(LspsPerSlice).Select(entry => entry.Key).ToList() is [_, ..] slice)
        {
            var (topology, flooded) = (database.Topology, database.Lease(Reservation.Shared));
            foreach (var lsp in slice)
            {
                due.Remove(lsp);
                Review(lsp, topology, flooded.State);
            }

            flooded.Graph.Release(flooded);
        }

        if (due.Count > 0)
        {
            work.Set(due.Values.Min() - router.Now is var wait && wait > SlicePause ? wait : SlicePause);
        }
    }

    private void Review(ProtectedLsp lsp, TeTopology topology, NetworkState state)
    {
        if (lsp.IsSwitched || Ahead(lsp, topology) is not { } ahead)
        {
            return;
        }

        var (wish, network) = (lsp.Wish, state.Network);
        var request = new RepairRequest(wish.Method, ahead, topology.Router(lsp.State.Key.Session.Tail) ?? -1, wish.Bandwidth)
        {
            Behind =
            [
                .. lsp.State.Path.RecordRoute.Select(hop => hop.Address).OfType<Ipv4>().Select(topology.ArcFrom).OfType<int>(),
            ],
            Refused = [.. lsp.Retries.Avoided().Select(topology.ArcFrom).OfType<int>()],
            WantsNodeProtection = wish.OfRouter,
            MostHops = wish.MostHops,
        };
        var found = RepairRouting.Find(state, request);
        if (found is not null)
        {
            var route = new BackupRoute(
                [.. found.Backup.Arcs.Select(topology.Far)],
                Ipv4.Parse(network.Routers[network.To(found.Backup.Arcs[^1])].Name),
                topology.Far(ahead.Arcs[found.Skipped - 1]),
                found.Skipped,
                topology.Name(found.Failures),
                found.Metric(network, ahead)
            );
            if ((lsp.Pending ?? lsp.Backup)?.Route is not { } held || Replaces(route, held))
            {
                // Until flooding shows it, the next LSP should count this backup too.
                state.AddBackup(found.Backup, found.Failures, wish.Bandwidth);
                lsp.Use(route);
            }
        }

        // The view counts the LSP's present backup against it, so what it holds may be better than what was found.
        var covered = (lsp.Pending ?? lsp.Backup)?.Route.Failures.Length ?? 0;
        lsp.Wanting = found is not { IsComplete: true } && covered < RepairRouting.MostCovered(state, request);
        IsAnyWanting |= lsp.Wanting;
        if (lsp.Wanting && lsp.Retries.NextPardon is { } pardon)
        {
            Request(lsp, pardon);
        }
    }

    /// <summary>Moving on a tie too makes the choice independent of history, so that LSPs on one link share one bypass.</summary>
    private static bool Replaces(BackupRoute route, BackupRoute held) =>
        !route.IsSameAs(held)
        && (
            route.Failures.Length > held.Failures.Length
            || (route.Failures.Length == held.Failures.Length && route.Metric <= held.Metric)
        );

    /// <summary>The LSP's links from here, for as long as its explicit route is strict and the database has them.</summary>
    private static Route? Ahead(ProtectedLsp lsp, TeTopology topology)
    {
        if (topology.ArcFrom(lsp.Interface) is not { } first)
        {
            return null;
        }

        List<int> arcs = [first];
        foreach (var hop in lsp.Beyond(1).TakeWhile(hop => !hop.Loose))
        {
            var leaving = topology.Network.Leaving(topology.Network.To(arcs[^1])).ToArray();
            var next = Array.FindIndex(leaving, arc =>
                topology.Far(arc) == hop.Address || topology.Network.To(arc) == topology.Router(hop.Address)
            );
            if (next < 0 || arcs.Exists(arc => topology.Network.From(arc) == topology.Network.To(leaving[next])))
            {
                break;
            }

            arcs.Add(leaving[next]);
        }

        return new Route([.. arcs]);
    }
}
