using Emulator.Daemon.Linux;
using Emulator.Live.Layout;

namespace Emulator.Live.Machine;

/// <summary>
/// Tells, before a lab starts, whether its daemons are too many for this machine. docs/live.md has the measurements.
/// </summary>
internal static class Sizing
{
    /// <summary>A failure wakes every daemon at once, and one that holds a Notify must not wait behind many others.</summary>
    private const int NativeDaemonsPerCore = 8;

    /// <summary>One on the .NET runtime takes several times as long for the same work while it is new.</summary>
    private const int RuntimeDaemonsPerCore = 4;

    /// <summary>Sending, receiving and waking, for one BFD packet.</summary>
    private static readonly TimeSpan PacketCost = TimeSpan.FromMicroseconds(30);

    /// <summary>Null if the lab fits.</summary>
    public static string? Warning(Blueprint blueprint) =>
        Warning(blueprint, Environment.ProcessorCount, DaemonExecutable.IsNative(Programs.Daemon()));

    public static string? Warning(Blueprint blueprint, int cores, bool isNative)
    {
        var daemons = blueprint.Daemons.Count();
        var most = cores * (isNative ? NativeDaemonsPerCore : RuntimeDaemonsPerCore);
        var sessions = blueprint.Daemons.Sum(router => blueprint.Network.Leaving(router).Length);
        var bfdCores = blueprint.Lab.Settings.Detection.Bfd is { } bfd ? sessions * (PacketCost / bfd.Interval) : 0;
        var machine = cores == 1 ? "one core" : $"{cores} cores";
        var reason =
            daemons > most
                ? $"it has {daemons} daemons, and {machine} can time about {most}{(isNative ? "" : " that are not native")}"
            : bfdCores > cores / 4.0 ? $"BFD alone would take about {100 * bfdCores / cores:0}% of {machine}"
            : null;
        return reason is null
            ? null
            : $"This lab is too large for this machine: {reason}. Outages may come out too long. "
                + (blueprint.Extras.Paced ? "Name fewer --daemons." : "'up --paced' runs it in one process.");
    }
}
