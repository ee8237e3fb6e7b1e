using Emulator.Router.TrafficEngineering;

namespace Emulator.Router.Inspection;

/// <summary>A place on a working LSP where a segment's duty begins.</summary>
/// <param name="Recovery">Null while no recovery LSP is up, and where the stretch has none.</param>
internal sealed record BranchSnapshot(LspKey Working, LspKey? Recovery, bool Switched)
{
    public static IReadOnlyList<BranchSnapshot> Of(LabelSwitchRouter router) =>
    [
        .. (router.Segments?.Signalling.All ?? []).Where(lsp => lsp.Branch is not null || lsp.Protector is not null).Select(lsp =>
            new BranchSnapshot(lsp.State.Key, lsp.Branch?.Out is null ? null : lsp.Branch.Key,
                lsp.Branch is { IsSwitched: true })),
    ];
}
