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
);

internal sealed record InterfaceChanged(int Port, InterfaceState State) : RouterEvent;

/// <summary>Something about an interface that its operator should put right.</summary>
internal sealed record InterfaceProblem(int Port, string Problem) : RouterEvent;
