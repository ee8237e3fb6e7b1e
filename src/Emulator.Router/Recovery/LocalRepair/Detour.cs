using Emulator.Router.Forwarding;
using Emulator.Router.TrafficEngineering;
using Emulator.Wire;
using Emulator.Wire.Rsvp;

namespace Emulator.Router.Recovery.LocalRepair;

/// <summary>A one-to-one backup, told from its LSP by the sender's address (RFC 4090, 6.1.1 and 6.3).</summary>
internal sealed class Detour : IBackup
{
    private readonly BackupLsp lsp;

    /// <param name="sender">An address of this router that no other detour of the same LSP has.</param>
    public Detour(LocalRepairs repairs, ProtectedLsp protects, BackupRoute route, Ipv4 sender)
    {
        Route = route;
        var (wish, original) = (protects.Wish, protects.State.Key.Sender);
        var path = wish.BackupPath(protects.State.Path, sender) with
        {
            ExplicitRoute = [.. route.Hops.Select(hop => new ExplicitHop(hop)), .. protects.Beyond(route.Skipped)],
            Detours = [new DetourPair(repairs.Router.RouterId, protects.State.Downstream!.RouterId)],
            Association = new Association(Association.Recovery, original.LspId, original.Address),
        };
        lsp = new BackupLsp(repairs, path, route.Failures, protects.BackupChanged, where => protects.Lost(this, where));
    }

    public BackupRoute Route { get; }

    public LspKey? Key => lsp.Key;

    public LabelHop? Hop => lsp.Out;

    public void Activate() => lsp.Activate();

    public void Close() => lsp.Close();
}
