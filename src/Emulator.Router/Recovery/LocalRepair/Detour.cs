using Emulator.Router.Forwarding;
using Emulator.Router.Lsps;
using Emulator.Wire;
using Emulator.Wire.Rsvp;

namespace Emulator.Router.Recovery.LocalRepair;

/// <summary>A one-to-one backup, told from its LSP by the sender's address (RFC 4090, 6.1.1 and 6.3).</summary>
internal sealed class Detour : IBackup
{
    private readonly IngressLsp<LspInstance> lsp;

    /// <param name="sender">An address of this router that no other detour of the same LSP has.</param>
    public Detour(Ingress ingress, ProtectedLsp protects, BackupRoute route, Ipv4 sender)
    {
        Route = route;
        var original = protects.State.Key.Sender;
        var path = (route.IsGuaranteed ? protects.Request : protects.Request with { Bandwidth = 0 }).BackupPath(
            protects.State.Path,
            sender
        ) with
        {
            ExplicitRoute = [.. route.Hops.Select(hop => new ExplicitHop(hop)), .. protects.Beyond(route.Skipped)],
            Detours = [new DetourPair(ingress.Router.RouterId, protects.NextRouter)],
            Association = new Association(Association.Recovery, original.LspId, original.Address),
        };
        lsp = new IngressLsp<LspInstance>(ingress, backOff: null)
        {
            OnUp = _ => protects.BackupChanged(),
            OnRefreshed = _ => protects.BackupChanged(),
            OnLost = (_, loss, _) => protects.Lost(this, loss.Suspects),
        };
        lsp.Signal(new LspInstance(ingress, route.AsSharedBackup(path), route.Hops));
    }

    public BackupRoute Route { get; }

    public LspInstance? Instance => lsp.Current;

    public LabelHop? Hop => Instance?.Out;

    public void Activate() => Instance?.Activate();

    public void Close() => lsp.Tear();
}
