using Emulator.Protection.Recovery.EndToEnd.Joint;
using Emulator.Protection.Recovery.EndToEnd.Schemes;

namespace Emulator.Protection.Recovery.EndToEnd;

/// <summary>One working LSP, and one standby from the ingress to the egress.</summary>
internal sealed class EndToEndFamily : Family
{
    public static Family Instance { get; } = new EndToEndFamily();

    public override string Name => "end-to-end";

    public override Pairing Pairing => Pairing.Standby;

    public override IReadOnlyList<SchemeEntry> Schemes =>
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
