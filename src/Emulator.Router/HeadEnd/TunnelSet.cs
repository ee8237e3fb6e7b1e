using Emulator.Model;
using Emulator.Protection;
using Emulator.Protection.Recovery.LocalRepair;
using Emulator.Router.Configuration;
using Emulator.Router.Forwarding;
using Emulator.Router.Rsvp;
using Emulator.Router.Runtime;
using Emulator.Router.TrafficEngineering;
using Emulator.Wire;
using Emulator.Wire.Rsvp;

namespace Emulator.Router.HeadEnd;

/// <summary>
/// The head-end: the tunnels that begin at this router. It passes signalling's news to them, and has them reviewed.
/// </summary>
internal sealed class TunnelSet : ILspOwner
{
    private readonly RouterContext router;
    private readonly RsvpEngine rsvp;
    private readonly TeDatabase database;
    private readonly Forwarder forwarder;
    private readonly Dictionary<ushort, HeadTunnel> tunnels = [];
    private readonly BrokenLinks broken;
    private readonly ITunnelReviewer scheduler;
    private ushort lastLspId;

    public TunnelSet(
        RouterContext router,
        IScheme scheme,
        RsvpEngine rsvp,
        TeDatabase database,
        Forwarder forwarder,
        ITunnelReviewer? reviewer = null
    )
    {
        (this.router, this.rsvp, this.database, this.forwarder) = (router, rsvp, database, forwarder);
        broken = new BrokenLinks(router);
        scheduler = reviewer
            ?? (
                scheme is LocalRepairScheme
                    ? new ReviewScheduler(router, LocalRepairScheme.WorkingPaths, database, broken, tunnels.Values)
                    {
                        HopsRepair = true,
                    }
                    : new ReviewScheduler(router, (IOnlineScheme)scheme, database, broken, tunnels.Values)
            );

        // Under local repair an LSP outlives its head-end for a while, and must not be mistaken for one of the next boot.
        lastLspId = (ushort)(scheme is LocalRepairScheme ? router.Random.Next(1 << 14) : 0);
        rsvp.Lsps.Owner = reviewer as ILspOwner ?? this;
    }

    public event Action? BackupsChanged;

    public IEnumerable<HeadTunnel> All => tunnels.Values;

    /// <summary>What the head-end still has to do, or null when it is at rest.</summary>
    public string? Unsettled() =>
        tunnels.Values.FirstOrDefault(tunnel => tunnel.IsChanging && !tunnel.Retries.IsBlocked) is { } changing
            ? $"is signalling tunnel {changing.Config.Name}"
            : scheduler.Unsettled();

    public static LossCause CauseOf(RsvpError? error, Notice notice) =>
        error switch
        {
            null => notice == Notice.LspBfd ? LossCause.LinkFailed : LossCause.TimedOut,
            { Code: RsvpErrorCode.PolicyControlFailure, Value: RsvpErrorValue.QuotaExceeded } => LossCause.OverQuota,
            { Code: RsvpErrorCode.PolicyControlFailure } => LossCause.Preempted,
            { Code: RsvpErrorCode.Notify } or { Code: RsvpErrorCode.RoutingProblem, Value: RsvpErrorValue.NoRoute } =>
                LossCause.LinkFailed,
            _ => LossCause.Refused,
        };

    public HeadTunnel? Find(ushort id) => tunnels.GetValueOrDefault(id);

    /// <summary>
    /// Adds tunnels, or changes those whose ids exist. A change of path, bandwidth or priority is made before it breaks.
    /// </summary>
    public void Configure(IEnumerable<TunnelConfig> configs)
    {
        foreach (var config in configs)
        {
            if (Find(config.Id) is { } other && other.Config.Tail != config.Tail)
            {
                Remove(config.Id);
            }

            var tunnel = tunnels[config.Id] = Find(config.Id) ?? new HeadTunnel(router, this, rsvp, config);
            tunnel.Reconfigure(config);
            Review(tunnel);
        }

        Classify();
    }

    public void Remove(ushort id)
    {
        if (tunnels.Remove(id, out var tunnel))
        {
            tunnel.Close();
            scheduler.Forget(tunnel);
            BackupChanged();
            Classify();
        }
    }

    public void BackupChanged() => BackupsChanged?.Invoke();

    public void Review(HeadTunnel tunnel) => scheduler.Request(tunnel, router.Now);

    /// <summary>LSP ids are unique in the whole head-end, because some routers tell LSPs apart by sender and id alone.</summary>
    public LspKey NewLspKey(TunnelConfig config)
    {
        do
        {
            lastLspId = (ushort)((lastLspId % ushort.MaxValue) + 1);
        } while (tunnels.Values.Any(tunnel => tunnel.Holds(lastLspId)));

        return new LspKey(new Session(config.Tail, config.Id, router.RouterId), new Sender(router.RouterId, lastLspId));
    }

    public bool IsKnownBroken(HeadLsp lsp) => broken.Cut(lsp.Hops, database.Topology);

    public void Established(LspKey lsp, LabelHop hop)
    {
        if (Locate(lsp) is var (tunnel, ours))
        {
            tunnel.Established(ours, hop);
        }
    }

    public void Lost(LspKey lsp, RsvpError? error, Notice notice)
    {
        if (Locate(lsp) is not var (tunnel, ours))
        {
            return;
        }

        var cause = CauseOf(error, notice);
        if (cause == LossCause.LinkFailed && error is not null)
        {
            broken.Add(error.Value.Node);
        }

        tunnel.Lost(ours, cause, notice, error?.Node);
    }

    /// <summary>A hop has switched an LSP to its backup, because the link at this address failed.</summary>
    public void Repaired(LspKey lsp, Ipv4 where)
    {
        if (Locate(lsp) is var (tunnel, ours))
        {
            broken.Add(where);
            tunnel.Repaired(ours);
        }
    }

    private (HeadTunnel Tunnel, HeadLsp Lsp)? Locate(LspKey key) =>
        Find(key.Session.TunnelId) is { } tunnel && tunnel.Lsps.FirstOrDefault(lsp => lsp.Key == key) is { } found
            ? (tunnel, found)
            : null;

    private void Classify() =>
        forwarder.Classifier = new PrefixTable<TunnelEntrance>(
            tunnels.Values.SelectMany(tunnel => tunnel.Config.Prefixes.Select(prefix => (prefix, tunnel.Entrance)))
        );
}
