using Emulator.Protection.Recovery.EndToEnd.Joint;

namespace Emulator.Protection.Recovery.EndToEnd.Schemes;

/// <summary>The end-to-end schemes that need no solver. A new one joins this list.</summary>
internal static class StandbySchemes
{
    public static SchemeEntry[] All =>
        [
            Unprotected.Entry,
            NoSharing.Entry,
            Raft.Entry,
            Spi.Entry,
            Sr.Entry,
            Ssr.Entry,
            RandomBackup.Entry,
            MinCost.Entry,
            CombinedMinCost.Entry,
            Sbw.Entry,
            Saw.Entry,
            Scw.Entry,
            Fir.Entry,
            JointScheme.Kodialam,
            JointScheme.Xiong,
        ];
}
