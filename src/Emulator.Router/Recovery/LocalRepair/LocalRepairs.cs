using Emulator.Model;
using Emulator.Protection.Recovery.LocalRepair;
using Emulator.Router.Forwarding;
using Emulator.Router.HeadEnd;
using Emulator.Router.Rsvp;
using Emulator.Router.Runtime;
using Emulator.Router.TrafficEngineering;
using Emulator.Wire.Rsvp;

namespace Emulator.Router.Recovery.LocalRepair;

/// <summary>
/// All that a router adds for the schemes <c>bypass</c> and <c>detour</c>. It hands each moment in an LSP's life to the router's
/// three roles: head-end, point of local repair (<see cref="ProtectedLsp"/>) and merge point (<see cref="LocalRepair.Merger"/>).
/// </summary>
internal sealed class LocalRepairs : ILspExtension, ILspOwner
{
    /// <summary>Bypass tunnels take their ids from here up, out of the way of the tunnels that begin at this router.</summary>
    private const int FirstId = 1 << 15;

    private readonly RepairMethod method;
    private readonly TunnelSet tunnels;
    private readonly Dictionary<LspKey, ProtectedLsp> lsps = [];
    private readonly List<ProtectedLsp> removed = [];
    private readonly List<LspState> stranded = [];
    private readonly Alarm release;
    private ushort lastTunnelId;
    private ushort lastLspId;

    public LocalRepairs(
        RouterContext router,
        RepairMethod method,
        RsvpEngine rsvp,
        TeDatabase database,
        Forwarder forwarder,
        TunnelSet tunnels
    )
    {
        (Router, this.method, Rsvp, this.tunnels) = (router, method, rsvp, tunnels);
        Merger = new Merger(router, rsvp.Lsps);
        Chooser = new BackupChooser(router, database, lsps.Values);
        Distant = new DistantPeers(router, rsvp, database, forwarder);
        release = router.Timers.Create(Release);
        (router.LspExtension, rsvp.Lsps.Owner) = (this, this);
    }

    public RouterContext Router { get; }

    public RsvpEngine Rsvp { get; }

    public Merger Merger { get; }

    public BackupChooser Chooser { get; }

    public DistantPeers Distant { get; }

    public List<Bypass> Bypasses { get; } = [];

    /// <summary>The detours and bypass tunnels that begin here.</summary>
    public Dictionary<LspKey, BackupLsp> Originated { get; } = [];

    public IEnumerable<ProtectedLsp> Protected => lsps.Values;

    public bool MergesHere => Merger.Merges;

    public string? Unsettled() =>
        Chooser.Unsettled
        ?? Merger.Unsettled
        ?? (
            release.IsSet || Bypasses.Exists(bypass => bypass.IsChanging) || lsps.Values.Any(lsp => lsp.IsChanging)
                ? "is signalling backups"
            : Distant.IsWaiting ? "is waiting for the other end of a bypass tunnel"
            : null
        );

    public Bypass BypassFor(BackupRoute route, RepairWish wish)
    {
        if (Bypasses.Find(bypass => bypass.Serves(route, wish)) is { } existing)
        {
            return existing;
        }

        var taken = Bypasses.Select(bypass => bypass.TunnelId).ToHashSet();
        var id = Enumerable
            .Range(0, FirstId)
            .Select(_ => (ushort)(FirstId | ++lastTunnelId))
            .FirstOrDefault(next => !taken.Contains(next));
        Bypasses.Add(new Bypass(this, id, route, wish));
        return Bypasses[^1];
    }

    public ushort NewLspId() => (ushort)(FirstId | ++lastLspId);

    public (RsvpMessage Path, RsvpError? Problem) Prepare(RsvpMessage path, RsvpNeighbour? from)
    {
        if (
            from is null
            && path.Protection is null
            && tunnels.Find(path.Session!.Value.TunnelId)?.Config is { Protected: true } tunnel
        )
        {
            path = RepairWish.Ask(path, tunnel, method, Router.Settings.Protection.Against is Against.Nodes or Against.All);
        }

        return Merger.Prepare(path, from);
    }

    public void Took(LspState lsp)
    {
        if (Rsvp.Lsps.Find(lsp.Key) == lsp)
        {
            Merger.Took(lsp);
        }
    }

    public void Reserved(LspState lsp) => Merger.Reserved(lsp);

    public void Recorded(LspState lsp, RecordedHop[] recorded)
    {
        Merger.Reserved(lsp, recorded);
        if (lsps.TryGetValue(lsp.Key, out var known))
        {
            known.Recorded(recorded);
        }
        else if (Rsvp.Lsps.Find(lsp.Key) == lsp && RepairWish.In(lsp.Path, method) is { } wish)
        {
            Chooser.Request(lsps[lsp.Key] = new ProtectedLsp(this, lsp, wish, recorded), Router.Now);
        }
    }

    public void Unreserved(LspState lsp) => Merger.Unreserved(lsp);

    public void Cut(LspState lsp) => lsps.GetValueOrDefault(lsp.Key)?.Switch();

    public void Removed(LspState lsp)
    {
        Merger.Removed(lsp);
        stranded.AddRange(Distant.StrandedBy(lsp));
        if (lsps.Remove(lsp.Key, out var gone))
        {
            Chooser.Forget(gone);
            removed.Add(gone);
        }

        // What follows changes other LSPs, so it waits until the change that removed this one is complete.
        if (removed.Count + stranded.Count > 0)
        {
            release.Within(TimeSpan.Zero);
        }
    }

    public bool Holds(LspState lsp) =>
        Merger.Holds(lsp, awaitsBypass: lsp.Upstream!.IsClosed && RepairWish.In(lsp.Path, method)?.Method == RepairMethod.Bypass);

    public bool Intercepts(LspState lsp, RsvpError error)
    {
        if (lsp.Upstream is not null || error is not { Code: RsvpErrorCode.Notify, Value: SegmentErrorValue.LocallyRepaired })
        {
            return false;
        }

        tunnels.Repaired(lsp.Key, error.Node);
        return true;
    }

    public void Established(LspKey lsp, LabelHop hop)
    {
        if (Originated.TryGetValue(lsp, out var backup))
        {
            backup.Established(hop);
        }
        else
        {
            tunnels.Established(lsp, hop);
        }
    }

    public void Lost(LspKey lsp, RsvpError? error, Notice notice)
    {
        Originated.GetValueOrDefault(lsp)?.Lost(error?.Node);
        if (Merger.IsHeld(lsp))
        {
            // Its followers would lead nowhere.
            Rsvp.Lsps.Tear(Rsvp.Lsps.Find(lsp)!);
        }

        tunnels.Lost(lsp, error, notice);
    }

    private void Release()
    {
        var (due, left) = (removed.ToList(), stranded.FindAll(lsp => Rsvp.Lsps.Find(lsp.Key) == lsp));
        removed.Clear();
        stranded.Clear();
        left.ForEach(Rsvp.Lsps.Tear);
        due.ForEach(lsp => lsp.Close());
    }
}
