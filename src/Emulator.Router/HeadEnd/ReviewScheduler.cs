using Emulator.Protection;
using Emulator.Router.Configuration;
using Emulator.Router.Runtime;
using Emulator.Router.TrafficEngineering;

namespace Emulator.Router.HeadEnd;

/// <summary>
/// Decides when the head-end looks at which tunnel. Tunnels that are due together share one view, in which each sees what those
/// before it booked. The work is cut into slices, so that BFD never waits for a path computation.
/// </summary>
internal sealed class ReviewScheduler : ITunnelReviewer
{
    private const int TunnelsPerSlice = 16;

    /// <summary>
    /// Stale rows can make two head-ends undo each other's moves. The spare quota makes that rare; this bound on the moves that
    /// one tunnel tries, within one spell of unrest, makes it end.
    /// </summary>
    private const int MostOptionalMoves = 16;

    private static readonly TimeSpan SlicePause = TimeSpan.FromMicroseconds(100);
    private static readonly TimeSpan ChangePause = TimeSpan.FromMilliseconds(5);

    /// <summary>A change of topology comes as several LSAs, so the head-end waits for the rest.</summary>
    private static readonly TimeSpan TopologyHold = TimeSpan.FromMilliseconds(50);

    private readonly RouterContext router;
    private readonly IOnlineScheme scheme;
    private readonly TeDatabase database;
    private readonly BrokenLinks broken;
    private readonly IReadOnlyCollection<HeadTunnel> tunnels;
    private readonly Dictionary<ushort, Agenda> agendas = [];
    private readonly Queue<Agenda> batch = [];
    private readonly Alarm work;
    private readonly Alarm topologyHeld;
    private readonly Alarm topologyRead;
    private readonly Alarm reoptimise;
    private HeadEndView? view;
    private TimeSpan quietSince;

    public ReviewScheduler(
        RouterContext router,
        IOnlineScheme scheme,
        TeDatabase database,
        BrokenLinks broken,
        IReadOnlyCollection<HeadTunnel> tunnels
    )
    {
        (this.router, this.scheme, this.database, this.broken, this.tunnels) = (router, scheme, database, broken, tunnels);
        work = router.Timers.Create(Work);
        topologyHeld = router.Timers.Create(TopologySettled);
        topologyRead = router.Timers.Create(LoseBrokenLsps);
        reoptimise = router.Timers.Create(Reoptimise);
        database.TopologyChanged += TopologyChanged;
        database.BookingsChanged += BookingsChanged;
    }

    /// <summary>Whether an LSP may go on working although one of its links has left the database.</summary>
    public bool HopsRepair { get; init; }

    public string? Unsettled() =>
        agendas.Values.FirstOrDefault(agenda => agenda.DueAt is not null && !agenda.Tunnel.Retries.IsBlocked) is { } waiting
            ? $"has yet to place or move tunnel {waiting.Tunnel.Config.Name}"
        : topologyHeld.IsSet ? "is taking in a change of topology"
        : reoptimise.IsSet ? "is re-optimising its backups"
        : null;

    public void Request(HeadTunnel tunnel, TimeSpan at)
    {
        var agenda = agendas[tunnel.Config.Id] = agendas.GetValueOrDefault(tunnel.Config.Id) ?? new Agenda(tunnel);

        // A tunnel that is down cannot wait for a better view.
        at = new[] { at, router.Now, tunnel.Retries.NotBefore, tunnel.Working is null ? at : tunnel.ViewStaleUntil }.Max();
        agenda.DueAt = agenda.DueAt < at ? agenda.DueAt : at;
        work.Within(at - router.Now);
    }

    public void Forget(HeadTunnel tunnel)
    {
        agendas.Remove(tunnel.Config.Id, out var agenda);
        agenda?.DueAt = null;
    }

    private void TopologyChanged()
    {
        if (tunnels.Count > 0)
        {
            topologyHeld.Within(TopologyHold);
            if (router.Settings.Signalling.Notification == Notification.Flooding)
            {
                topologyRead.Within(TimeSpan.Zero);
            }
        }
    }

    /// <summary>
    /// Flooding is the notification of last resort. The backup goes first, so that a dead one is not switched to.
    /// </summary>
    private void LoseBrokenLsps()
    {
        foreach (var (tunnel, lsp) in tunnels.SelectMany(tunnel => tunnel.Lsps.Select(lsp => (tunnel, lsp))).ToList())
        {
            if (
                lsp.Hops.Where(hop => database.Topology.ArcFrom(hop) is null).ToList() is [var missing, ..]
                && tunnel.Holds(lsp.Id)
            )
            {
                if (HopsRepair && tunnel.Config.Protected && lsp.Out is not null)
                {
                    tunnel.Repaired(lsp);
                }
                else
                {
                    tunnel.Lost(lsp, LossCause.LinkFailed, Notice.Flooding, missing);
                }
            }
        }
    }

    private void TopologySettled()
    {
        LoseBrokenLsps();
        foreach (var agenda in agendas.Values)
        {
            (agenda.SeekShorterPath, agenda.OptionalMoves) = (true, 0);
            Request(agenda.Tunnel, router.Now);
        }

        BookingsChanged();
    }

    private void BookingsChanged()
    {
        if (tunnels.Count == 0 || topologyHeld.IsSet)
        {
            return;
        }

        if (!reoptimise.IsSet && (scheme.Reoptimises || agendas.Values.Any(agenda => agenda.Wanting)))
        {
            if (router.Now - quietSince > router.Pacing.Calm)
            {
                agendas.Values.ToList().ForEach(agenda => agenda.OptionalMoves = 0);
            }

            reoptimise.Set(router.Jitter(router.Pacing.Reoptimise, 0.25, 1.75));
        }

        quietSince = router.Now;
    }

    private void Reoptimise()
    {
        foreach (var agenda in agendas.Values.Where(agenda => scheme.Reoptimises || agenda.Wanting))
        {
            agenda.ImproveBackup = agenda.OptionalMoves < scheme.MostPasses;
            Request(agenda.Tunnel, router.Now);
        }
    }

    private void Work()
    {
        if (batch.Count == 0)
        {
            var due = agendas
                .Values.Where(agenda => agenda.DueAt <= router.Now)
                .OrderBy(agenda => agenda.Tunnel.Config.SetupPriority);
            due.ToList().ForEach(batch.Enqueue);
        }

        for (var done = 0; done < TunnelsPerSlice && batch.TryDequeue(out var agenda); done++)
        {
            if (agenda.DueAt is not null)
            {
                Review(agenda);
            }
        }

        if (batch.Count > 0)
        {
            work.Set(SlicePause);
            return;
        }

        view?.Close();
        view = null;
        if (agendas.Values.Min(agenda => agenda.DueAt) is { } next)
        {
            work.Within(next > router.Now ? next - router.Now : SlicePause);
        }
    }

    private void Review(Agenda agenda)
    {
        var tunnel = agenda.Tunnel;
        agenda.DueAt = null;
        if (tunnel.Pending is not null)
        {
            // Its outcome, whichever it is, brings the next review.
            return;
        }

        if (
            router.Now < tunnel.Retries.NotBefore
            || (tunnel.Working is not null && (router.Now < tunnel.ViewStaleUntil || tunnel.IsChanging))
        )
        {
            Request(tunnel, router.Now + ChangePause);
            return;
        }

        if (view?.Topology != database.Topology)
        {
            view?.Close();
            view = new HeadEndView(router, database, broken, scheme.Reservation);
        }

        if (new TunnelReview(router, scheme, view, agenda, mayMove: agenda.OptionalMoves < MostOptionalMoves).Run() is { } again)
        {
            Request(tunnel, again);
        }
    }
}

/// <summary>What the next review of a tunnel should look into.</summary>
internal sealed class Agenda(HeadTunnel tunnel)
{
    public HeadTunnel Tunnel => tunnel;

    public TimeSpan? DueAt { get; set; }

    public bool SeekShorterPath { get; set; }

    public bool ImproveBackup { get; set; }

    /// <summary>Whether it lacks something that freed capacity could give it.</summary>
    public bool Wanting { get; set; }

    public int OptionalMoves { get; set; }

    public bool HadPlannedBackup { get; set; }
}
