using Emulator.Model;
using Emulator.Wire;

namespace Emulator.Router.Tunnels;

/// <summary>A segment as routers name it.</summary>
/// <param name="To">The id of the router at which it ends.</param>
/// <param name="Over">For an adjacency segment, the address at the far end of its link.</param>
internal sealed record SidSnapshot(Ipv4 To, Ipv4? Over);

/// <summary>What a router holds ready for one destination, against the failure of one port.</summary>
/// <param name="Path">The address at the far end of each link; null where there is no repair.</param>
internal sealed record RepairSnapshot(Ipv4 Destination, int Port, IReadOnlyList<Ipv4>? Path)
{
    public IReadOnlyList<SidSnapshot> Segments { get; init; } = [];

    /// <summary>What a packet leaves with, from the top of the stack.</summary>
    public IReadOnlyList<int> Labels { get; init; } = [];

    public FailureScope Protects { get; init; }

    public bool AvoidsSrlgs { get; init; }

    public string? WhyNone { get; init; }
}
