using Emulator.Router.HeadEnd;
using Emulator.Router.Runtime;
using Emulator.Router.TrafficEngineering;
using Emulator.Wire;
using Emulator.Wire.Rsvp;

namespace Emulator.Router.Recovery.Segments;

/// <summary>
/// Chooses the working routes of the tunnels that begin here. Each LSP's <see cref="Protector"/> chooses its segments.
/// </summary>
internal sealed class SegmentHeadEnd : ITunnelReviewer
{
    /// <summary>The work is cut into slices, so that BFD never waits for a path computation.</summary>
    private const int TunnelsPerSlice = 4;

    private static readonly TimeSpan SlicePause = TimeSpan.FromMicroseconds(100);
    private static readonly TimeSpan WantingInterval = TimeSpan.FromSeconds(1);

    private readonly RouterContext router;
    private readonly EdgeDatabase edges;
    private readonly Dictionary<ushort, Agenda> agendas = [];
    private readonly Alarm work;
    private readonly Alarm roomChanged;

    public SegmentHeadEnd(RouterContext router, EdgeDatabase edges)
    {
        (this.router, this.edges) = (router, edges);
        work = router.Timers.Create(Work);
        roomChanged = router.Timers.Create(() => RequestAll(agenda => agenda.Wanting));
        edges.TopologySettled += TopologySettled;
        edges.BookingsChanged += () =>
        {
            if (!roomChanged.IsSet && agendas.Values.Any(agenda => agenda is { Wanting: true, Tunnel.Retries.IsBlocked: false }))
            {
                roomChanged.Set(router.Jitter(WantingInterval, 0.5, 1.5));
            }
        };
    }

    public string? Unsettled() =>
        agendas.Values.FirstOrDefault(agenda => agenda.DueAt is not null && !agenda.Tunnel.Retries.IsBlocked) is { } waiting
            ? $"has yet to place or move tunnel {waiting.Tunnel.Config.Name}"
        : roomChanged.IsSet ? "is looking for room for its tunnels"
        : null;

    public void Request(HeadTunnel tunnel, TimeSpan at)
    {
        var agenda = agendas[tunnel.Config.Id] = agendas.GetValueOrDefault(tunnel.Config.Id) ?? new Agenda(tunnel);
        at = new[] { at, router.Now, tunnel.Retries.NotBefore, tunnel.Working is null ? at : tunnel.ViewStaleUntil }.Max();
        agenda.DueAt = agenda.DueAt < at ? agenda.DueAt : at;
        work.Within(at - router.Now);
    }

    public void Forget(HeadTunnel tunnel) => agendas.Remove(tunnel.Config.Id);

    /// <summary>
    /// Has an LSP replaced, by make-before-break, because it runs on a recovery LSP or a shorter way to its tail has
    /// appeared.
    /// </summary>
    public void Renew(LspKey key, bool wasRepaired)
    {
        if (
            agendas.GetValueOrDefault(key.Session.TunnelId) is { } agenda
            && agenda.Tunnel.Lsps.FirstOrDefault(lsp => lsp.Key == key) is { } lsp
        )
        {
            agenda.Outdated = lsp;
            agenda.Home ??= wasRepaired ? (lsp.Hops, router.Now) : null;
            Request(agenda.Tunnel, router.Now + edges.Hold);
        }
    }

    /// <summary>Makes a hidden last edge a loose hop, and asks the tail's domain to protect what it adds (RFC 4873, 6).</summary>
    public RsvpMessage Complete(RsvpMessage path) =>
        path with
        {
            ExplicitRoute = Array.ConvertAll(path.ExplicitRoute, hop =>
                hop with
                {
                    Loose = hop.Address == path.Session!.Value.Tail,
                }
            ),
            Protection =
                agendas.GetValueOrDefault(path.Session!.Value.TunnelId)?.Tunnel.Config.Protected != true
                    ? null
                    : new Wire.Rsvp.Protection
                    {
                        SegmentFlags = edges.Rules.Shared
                            ? LspProtectionType.ReroutingWithoutExtraTraffic
                            : LspProtectionType.OneToN,
                    },
        };

    private void TopologySettled()
    {
        foreach (var agenda in agendas.Values)
        {
            // What was refused before may be there now.
            agenda.Tunnel.Retries.Reset();
            agenda.SeekShorterPath = true;
            Request(agenda.Tunnel, router.Now);
        }
    }

    private void RequestAll(Func<Agenda, bool> which) =>
        agendas.Values.Where(which).ToList().ForEach(agenda => Request(agenda.Tunnel, router.Now));

    private void Work()
    {
        var due = agendas
            .Values.Where(agenda => agenda.DueAt <= router.Now)
            .OrderBy(agenda => agenda.Tunnel.Config.SetupPriority);
        due.Take(TunnelsPerSlice).ToList().ForEach(Review);
        if (agendas.Values.Min(agenda => agenda.DueAt) is { } next)
        {
            work.Set(next > router.Now ? next - router.Now : SlicePause);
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

        if (router.Now < tunnel.Retries.NotBefore || (tunnel.Working is not null && tunnel.IsChanging))
        {
            Request(tunnel, router.Now + TimeSpan.FromMilliseconds(1));
            return;
        }

        agenda.Home = tunnel.Config.HasPathOf(tunnel.Working?.Config ?? tunnel.Config) ? agenda.Home ?? tunnel.Home : null;
        tunnel.ArrivedHome();
        agenda.Wanting = false;
        if (new WorkingReview(router, edges, agenda).Run() is { } again)
        {
            Request(tunnel, again);
        }
    }

    /// <summary>What the next review of a tunnel should look into.</summary>
    internal sealed class Agenda(HeadTunnel tunnel)
    {
        public HeadTunnel Tunnel => tunnel;

        public TimeSpan? DueAt { get; set; }

        /// <summary>The route that a failure drove the tunnel from, until it is back.</summary>
        public (Ipv4[] Hops, TimeSpan LeftAt)? Home { get; set; }

        /// <summary>An LSP to replace, even by one on the same route.</summary>
        public HeadLsp? Outdated { get; set; }

        public bool SeekShorterPath { get; set; }

        /// <summary>Whether it lacks something that freed capacity could give it.</summary>
        public bool Wanting { get; set; }
    }
}
