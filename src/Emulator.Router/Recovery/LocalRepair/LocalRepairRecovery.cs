using Emulator.Model;
using Emulator.Protection;
using Emulator.Protection.Recovery.LocalRepair;
using Emulator.Router.Configuration;
using Emulator.Router.Lsps;
using Emulator.Router.Rsvp;
using Emulator.Router.TrafficEngineering;
using Emulator.Router.Tunnels;
using Emulator.Wire.Rsvp;

namespace Emulator.Router.Recovery.LocalRepair;

/// <summary>
/// Fast reroute (RFC 4090), for the schemes <c>bypass</c> and <c>detour</c>. It hands each moment in an LSP's life to the
/// ingress and the point of local repair (<see cref="ProtectedLsp"/>). Every router is a <see cref="MergePoint"/>.
/// </summary>
internal sealed class LocalRepairRecovery : IRecovery, ILspExtension
{
    private readonly TunnelTable tunnels;
    private readonly RepairMethod preferred;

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
        RemotePeers = parts.RemotePeers;
        Ingress.StartLspIdsAtRandom();
        Ingress.Lsps.Extensions.Add(this);
    }

    public Ingress Ingress { get; }

    public RemotePeers RemotePeers { get; }

    /// <summary>False lets a backup reserve nothing where none has room.</summary>
    public bool NeedsGuarantee { get; }

    public BypassRules BypassRules { get; }

    public IEnumerable<BranchSnapshot> Branches => protectedLsps.Values.Select(lsp => lsp.Describe());

    public IngressTunnel Create(TunnelConfig config, IReadOnlyList<IScheme> schemes) =>
        new CspfTunnel(Ingress, config, schemes, (LocalRepairScheme)schemes[^1]);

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

        return (path, null);
    }

    public void Accepted(LspState lsp)
    {
        if (lsp is { Out: not null, Downstream: not null })
        {
            Protect(lsp);
        }
    }

    public void Recorded(LspState lsp)
    {
        protectedLsps.GetValueOrDefault(lsp.Key)?.Recorded();
        Protect(lsp);
    }

    public void Cut(LspState lsp) => protectedLsps.GetValueOrDefault(lsp.Key)?.Switch();

    public void Removed(LspState lsp)
    {
        if (protectedLsps.Remove(lsp.Key, out var gone))
        {
            Ingress.Reviews.Remove(gone);
            Ingress.Lsps.Defer(gone.Close);
        }
    }

    private void Protect(LspState lsp)
    {
        if (
            !protectedLsps.ContainsKey(lsp.Key)
            && Ingress.Lsps.Contains(lsp)
            && (lsp.Upstream is null || !Ingress.Router.Config.OnlyRfc3209)
            && lsp.Downstream is { } next
            && ProtectionRequest.In(lsp.Path, preferred) is { } request
        )
        {
            var added = protectedLsps[lsp.Key] = new ProtectedLsp(this, lsp, next, request);
            Ingress.Reviews.Add(added);
            added.RequestReview();
        }
    }
}
