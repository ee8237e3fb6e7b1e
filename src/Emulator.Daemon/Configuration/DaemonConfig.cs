using Emulator.Router.Configuration;

namespace Emulator.Daemon.Configuration;

/// <summary>A daemon's configuration file: the router's own part, and what its host adds.</summary>
/// <param name="Wires">By port number.</param>
internal sealed record DaemonConfig(RouterConfig Router, IReadOnlyList<WireConfig> Wires)
{
    public HostConfig Daemon { get; init; } = new();
}

/// <summary>The section <c>daemon</c>.</summary>
internal sealed record HostConfig
{
    public static TimeSpan ShortestProbeInterval { get; } = TimeSpan.FromMicroseconds(100);

    /// <summary>The address and port of the metrics and the management API.</summary>
    public string Listen { get; init; } = "127.0.0.1:9400";

    /// <summary>Holds the token that changes need. Without one, and without MPLSEMU_TOKEN, the API only reads.</summary>
    public string? TokenFile { get; init; }

    /// <summary>The named network namespace that holds the interfaces. The API listens outside it.</summary>
    public string? Namespace { get; init; }

    /// <summary>Between the probes that this head-end sends down each tunnel. Zero sends none.</summary>
    public TimeSpan ProbeInterval { get; init; } = TimeSpan.FromMilliseconds(1);

    /// <summary>The data frames that the kernel holds for each interface while the router is busy.</summary>
    public int QueueFrames { get; init; } = 1024;

    public bool RealTime { get; init; } = true;
}

internal enum Fault
{
    None,

    /// <summary>Arriving frames vanish.</summary>
    Silent,

    /// <summary>They vanish, and the router is told that the carrier is gone.</summary>
    Dark,
}

/// <summary>What the wire behind an interface does. The receiver emulates it, so a fault also takes frames in flight.</summary>
internal sealed record WireConfig
{
    /// <summary>The link's name in metrics, in place of the interface's.</summary>
    public string? Link { get; init; }

    public TimeSpan Delay { get; init; }

    /// <summary>The share of arriving frames that are lost at random.</summary>
    public double Loss { get; init; }

    public Fault Fault { get; init; }

    /// <summary>The share of leaving frames that are lost, for a neighbour that cannot lose them itself.</summary>
    public double SendLoss { get; init; }

    /// <summary>Whether the users' traffic that leaves is held to the interface's capacity.</summary>
    public bool Police { get; init; }
}
