using Emulator.Model;
using Emulator.Protection;
using Emulator.Protection.Recovery.LocalRepair;
using Emulator.Router.Configuration;
using Emulator.Router.Forwarding;
using Emulator.Router.Lsps;
using Emulator.Router.Rsvp;
using Emulator.Router.TrafficEngineering;
using Emulator.Router.Tunnels;
using Emulator.Wire;
using Emulator.Wire.Rsvp;

namespace Emulator.Router.Recovery.LocalRepair;

/// <summary>
/// Fast reroute (RFC 4090), for the schemes <c>bypass</c> and <c>detour</c>. It hands each moment in an LSP's life to the
/// router's three roles: ingress, point of local repair (<see cref="ProtectedLsp"/>) and <see cref="LocalRepair.MergePoint"/>.
/// </summary>
internal sealed class LocalRepairRecovery : IRecovery, ILspExtension
{
    private readonly TunnelTable tunnels;
    private readonly RepairMethod preferred;
    private readonly MergePoint mergePoint;
    private readonly Dictionary<LspKey, ProtectedLsp> protectedLsps = [];
    private readonly List<Bypass> bypasses = [];

    /// <param name="scheme">Its method serves the LSPs that ask for protection and name none.</param>
    public LocalRepairRecovery(RouterParts parts, LocalRepairScheme scheme)
    {
        Ingress = parts.Ingress;
        tunnels = parts.Tunnels;
        preferred = scheme.Method;
        NeedsGuarantee = scheme.NeedsGuarantee;
        BypassRules = scheme.BypassRules;
        mergePoint = new MergePoint(Ingress.Router, Ingress.Lsps);
        RemotePeers = new RemotePeers(Ingress.Router, Ingress.Rsvp, Ingress.Database, parts.Forwarder);
        Ingress.StartLspIdsAtRandom();
        Ingress.Lsps.Extensions.Add(this);
    }

    public Ingress Ingress { get; }

    public RemotePeers RemotePeers { get; }

    /// <summary>False lets a backup reserve nothing where none has room.</summary>
    public bool NeedsGuarantee { get; }

    public BypassRules BypassRules { get; }

    public bool MergesHere => mergePoint.Merges;

    public IEnumerable<BranchSnapshot> Branches => protectedLsps.Values.Select(lsp => lsp.Describe());

    public IngressTunnel Create(TunnelConfig config, IReadOnlyList<IScheme> schemes) =>
        new CspfTunnel(Ingress, config, schemes, (LocalRepairScheme)schemes[^1]);

    public string? Unsettled() =>
        mergePoint.Unsettled ?? (RemotePeers.IsWaiting ? "is waiting for the other end of a bypass tunnel" : null);

    public bool TakesRsvp(Arrival arrival, Ipv4Header header, ReadOnlySpan<byte> bytes) =>
        RemotePeers.Takes(arrival, header, bytes);

    public Bypass BypassFor(BackupRoute route, ProtectionRequest request)
    {
        bypasses.RemoveAll(bypass => bypass.IsClosed);
        if (bypasses.Find(bypass => bypass.Serves(route, request)) is not { } serving)
        {
            bypasses.Add(serving = new Bypass(Ingress, route, request));
        }

        return serving;
    }

    public (RsvpMessage Path, RsvpError? Problem) Prepare(RsvpMessage path, RsvpNeighbour? from)
    {
        // An LSP of ours asks its hops for protection while it carries traffic. A standby does so once it is activated.
        var key = LspKey.Of(path);
        if (
            from is null
            && key.Sender.Address == Ingress.Router.RouterId
            && path.Protection is null or { Operational: true }
            && tunnels.Find(key.Session.TunnelId) is { Config.Protected: true, Schemes: [LocalRepairScheme scheme, ..] } tunnel
        )
        {
            var ofRouters = Ingress.Router.Settings.Protection.Against is Against.Nodes or Against.All;
            path = ProtectionRequest.AddTo(path, tunnel.Config, scheme.Method, ofRouters);
        }

        return mergePoint.Prepare(path, from);
    }

    public void Accepted(LspState lsp)
    {
        mergePoint.Accepted(lsp);
        if (lsp is { Out: not null, Downstream: not null })
        {
            Protect(lsp);
        }
    }

    public void Reserved(LspState lsp) => mergePoint.Reserved(lsp);

    public void Recorded(LspState lsp)
    {
        mergePoint.Reserved(lsp);
        protectedLsps.GetValueOrDefault(lsp.Key)?.Recorded();
        Protect(lsp);
    }

    public void Unreserved(LspState lsp) => mergePoint.Unreserved(lsp);

    public void Cut(LspState lsp) => protectedLsps.GetValueOrDefault(lsp.Key)?.Switch();

    public void Removed(LspState lsp)
    {
        mergePoint.Removed(lsp);
        foreach (var stranded in RemotePeers.StrandedBy(lsp))
        {
            Ingress.Lsps.Defer(() => TearIfThere(stranded));
        }

        if (protectedLsps.Remove(lsp.Key, out var gone))
        {
            Ingress.Reviews.Remove(gone);
            Ingress.Lsps.Defer(gone.Close);
        }
    }

    public bool Holds(LspState lsp) =>
        mergePoint.Holds(
            lsp,
            awaitsBypass: lsp.Upstream is { IsClosed: true }
                && ProtectionRequest.In(lsp.Path, preferred)?.Method == RepairMethod.Bypass
        );

    private void Protect(LspState lsp)
    {
        if (
            !protectedLsps.ContainsKey(lsp.Key)
            && Ingress.Lsps.Contains(lsp)
            && lsp.Downstream is { } next
            && ProtectionRequest.In(lsp.Path, preferred) is { } request
        )
        {
            var added = protectedLsps[lsp.Key] = new ProtectedLsp(this, lsp, next, request);
            Ingress.Reviews.Add(added);
            added.RequestReview();
        }
    }

    private void TearIfThere(LspState lsp)
    {
        if (Ingress.Lsps.Contains(lsp))
        {
            Ingress.Lsps.Tear(lsp);
        }
    }
}
