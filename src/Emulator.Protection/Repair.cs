using Emulator.Model;

namespace Emulator.Protection;

/// <summary>An instruction in a packet's labels: go to a router by the shortest paths, or over one arc (RFC 8402, 3).</summary>
/// <param name="To">The router at which it ends.</param>
/// <param name="Over">The arc of an adjacency segment; null for a node segment.</param>
internal readonly record struct Sid(int To, int? Over = null)
{
    public static Sid Adjacency(Network network, int arc) => new(network.To(arc), arc);
}

/// <summary>What a router does with one destination's traffic when a primary next hop fails (RFC 5714, 5.2).</summary>
/// <param name="Arc">The primary next hop.</param>
internal sealed record Repair(int Arc, int Destination)
{
    /// <summary>To the destination, by the first of equal next hops; null where there is no repair.</summary>
    public Route? Path { get; init; }

    /// <summary>Those pushed above the destination's own. The router at the end of the path's first arc reads the first.</summary>
    public IReadOnlyList<Sid> Segments { get; init; } = [];

    /// <summary>The widest failure that it goes round.</summary>
    public FailureScope Protects { get; init; }

    /// <summary>Whether it avoids all links that share an SRLG with the primary one.</summary>
    public bool AvoidsSrlgs { get; init; }

    /// <summary>A sentence, where there is no repair.</summary>
    public string? WhyNone { get; init; }
}

/// <summary>The spare capacity of all arcs, in bit/s, if each phase of a failure were the only one to provide for.</summary>
internal sealed record SpareByPhase(long DuringRepair, long AfterConvergence);

/// <summary>How many of the routers' primary next hops have a repair.</summary>
/// <param name="Short">The repairs that push at most one segment.</param>
internal sealed record RepairCoverage(int NextHops, int Repaired, int Short)
{
    public double? Share => NextHops == 0 ? null : (double)Repaired / NextHops;

    public double? ShortShare => Repaired == 0 ? null : (double)Short / Repaired;

    public static RepairCoverage Of(IReadOnlyList<Repair> repairs) =>
        new(
            repairs.Count,
            repairs.Count(repair => repair.Path is not null),
            repairs.Count(repair => repair is { Path: not null, Segments.Count: <= 1 })
        );
}
