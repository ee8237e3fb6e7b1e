using Emulator.Router.Configuration;

namespace Emulator.Router.Lsps;

/// <summary>Says when traffic may move to a path that has been repaired or has appeared (RFC 3469, 2.2.2).</summary>
internal sealed class RevertPolicy(ProtectionSettings settings)
{
    /// <summary>Whether traffic goes back to the path that a failure drove it from.</summary>
    public bool IsRevertive => settings.Revert;

    /// <summary>When the wait-to-restore time ends for a path that has been whole since the given moment.</summary>
    public TimeSpan StableAt(TimeSpan wholeSince) => wholeSince + settings.WaitToRestore;
}
