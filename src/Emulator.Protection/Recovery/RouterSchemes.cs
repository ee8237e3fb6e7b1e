using Emulator.Protection.Recovery.EndToEnd.Joint;
using Emulator.Protection.Recovery.EndToEnd.Schemes;
using Emulator.Protection.Recovery.IpReroute;
using Emulator.Protection.Recovery.LocalRepair;
using Emulator.Protection.Recovery.Multipath;
using Emulator.Protection.Recovery.Segments.Domains;

namespace Emulator.Protection.Recovery;

/// <summary>The schemes that need no solver, and so are part of every router.</summary>
internal static class RouterSchemes
{
    public static IReadOnlyList<SchemeEntry> All { get; } =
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
        MultipathScheme.Spm,
        MultipathScheme.Ispm,
        MultipathScheme.Fspm,
        IgpScheme.Ssp,
        IgpScheme.Ecmp,
        LocalRepairScheme.BypassEntry,
        LocalRepairScheme.DetourEntry,
        MapAndRoute.SegmentsEntry,
        MapAndRoute.Entry,
        RouteAndMap.Entry,
    ];

    public static SchemeEntry? Find(string name) => All.FirstOrDefault(scheme => scheme.Name == name);
}
