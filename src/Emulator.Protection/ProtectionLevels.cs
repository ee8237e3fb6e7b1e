using Emulator.Model;

namespace Emulator.Protection;

/// <summary>Which schemes let a backup reserve less, or more, than its tunnel's bandwidth.</summary>
internal static class ProtectionLevels
{
    public static bool HonoursLevels(this IScheme scheme) => scheme.Family.Pairing != Pairing.Alone;

    public static long BackupBandwidth(this IScheme scheme, Tunnel tunnel) =>
        scheme.HonoursLevels() ? tunnel.BackupBandwidth : tunnel.Bandwidth;
}
