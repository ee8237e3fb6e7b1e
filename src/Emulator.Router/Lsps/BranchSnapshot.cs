using Emulator.Router.TrafficEngineering;
using Emulator.Wire;

namespace Emulator.Router.Lsps;

/// <summary>A place on a working LSP from which a backup goes round a part of it.</summary>
/// <param name="Recovery">Null while no recovery LSP is up, and where the stretch has none.</param>
internal sealed record BranchSnapshot(LspKey Working, LspKey? Recovery, bool Switched)
{
    /// <summary>A local backup's links. Its own LSP may end sooner, by merging into another.</summary>
    public IReadOnlyList<Ipv4>? Hops { get; init; }

    /// <summary>False for a backup that reserves nothing, because no way had room.</summary>
    public bool Guaranteed { get; init; } = true;
}
