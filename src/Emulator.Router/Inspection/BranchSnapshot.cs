using Emulator.Router.TrafficEngineering;
using Emulator.Wire;

namespace Emulator.Router.Inspection;

/// <summary>A place on a working LSP where the duty of a segment or a local backup begins.</summary>
/// <param name="Recovery">Null while no recovery LSP is up, and where the stretch has none.</param>
internal sealed record BranchSnapshot(LspKey Working, LspKey? Recovery, bool Switched)
{
    /// <summary>A local backup's links. Its own LSP may end sooner, by merging into another.</summary>
    public IReadOnlyList<Ipv4>? Hops { get; init; }

    public static IReadOnlyList<BranchSnapshot> Of(LabelSwitchRouter router) =>
        [
            .. (router.Segments?.Signalling.All ?? [])
                .Where(lsp => lsp.Branch is not null || lsp.Protector is not null)
                .Select(lsp => new BranchSnapshot(
                    lsp.State.Key,
                    lsp.Branch?.Out is null ? null : lsp.Branch.Key,
                    lsp.Branch is { IsSwitched: true }
                )),
            .. (router.Repairs?.Protected ?? []).Select(lsp => new BranchSnapshot(lsp.State.Key, lsp.Backup?.Key, lsp.IsSwitched)
            {
                Hops = lsp.Backup?.Route.Hops,
            }),
        ];
}
