using Emulator.Model;
using Emulator.Protection.Recovery.IpReroute;
using Emulator.Protection.Recovery.Multipath;
using Emulator.Protection.Recovery.Segments;

namespace Emulator.Protection;

/// <summary>Which schemes let a backup reserve less, or more, than its tunnel's bandwidth.</summary>
internal static class ProtectionLevels
{
    public static bool HonoursLevels(this IScheme scheme) => scheme is not (SegmentScheme or MultipathScheme or IgpScheme);

    public static long BackupBandwidth(this IScheme scheme, Tunnel tunnel) =>
        scheme.HonoursLevels() ? tunnel.BackupBandwidth : tunnel.Bandwidth;
}
