using Emulator.Daemon.Configuration;
using Emulator.Router.Runtime;

namespace Emulator.Daemon.Interfaces;

internal enum InterfaceState
{
    /// <summary>The kernel has no interface of this name yet, or no longer.</summary>
    Missing,
    Down,
    Opening,
    NoCarrier,
    Up,
}

/// <summary>Why a frame was lost outside the router.</summary>
internal enum WireDrop
{
    QueueFull,

    /// <summary>It arrived longer than the MTU allows.</summary>
    Oversized,
    SendFailed,

    /// <summary>By the wire's configured loss or fault.</summary>
    Emulated,

    /// <summary>It would have exceeded the capacity of a link that is policed.</summary>
    Policed,
}

/// <summary>The lines in which arriving frames wait, in the order in which the router gets them.</summary>
internal enum Lane
{
    /// <summary>BFD packets that say that all is well. They wake nobody, and count from when they came.</summary>
    Beats,

    /// <summary>RSVP Notify messages.</summary>
    Notify,
    Control,
    Data,
}

/// <param name="KernelMtu">Null while the interface is missing.</param>
/// <param name="NeededMtu">The configured MTU, and room for labels where LSPs may pass.</param>
internal sealed record InterfaceSnapshot(
    string Name,
    InterfaceState State,
    int? KernelMtu,
    int NeededMtu,
    WireConfig Wire,
    long Received,
    long Sent,
    IReadOnlyDictionary<WireDrop, long> Drops
)
{
    /// <summary>Whether the router has its queues on the interface, with or without carrier.</summary>
    public bool IsOpen { get; init; }
}

internal sealed record InterfaceChanged(int Port, InterfaceState State) : RouterEvent;

/// <summary>Something about an interface that its operator should put right.</summary>
internal sealed record InterfaceProblem(int Port, string Problem) : RouterEvent;
