using Emulator.Router.Configuration;
using Emulator.Router.Forwarding;
using Emulator.Wire;

namespace Emulator.Router.Tunnels;

/// <param name="Working">The address at the far end of each link; null while the tunnel is down.</param>
internal sealed record TunnelSnapshot(
    string Name,
    ushort Id,
    Ipv4 Tail,
    long Bandwidth,
    IReadOnlyList<Ipv4>? Working,
    IReadOnlyList<Ipv4>? Backup,
    ushort? WorkingLspId = null
)
{
    public IReadOnlyList<ExitSnapshot> Exits { get; init; } = [];

    /// <summary>Whether its traffic follows the IP routes.</summary>
    public bool IsRouted { get; init; }

    /// <summary>What its working LSP was signalled with. After a resize, that is the old figure until a path has room.</summary>
    public long? WorkingBandwidth { get; init; }

    /// <summary>The size that it keeps while no path has room for the one that a resize asked for.</summary>
    public long? KeptBandwidth { get; init; }

    public LoadSharingSnapshot? Multipath { get; init; }

    /// <summary>The segments that it pushes, where it is routed from the source.</summary>
    public IReadOnlyList<SidSnapshot> SegmentList { get; init; } = [];
}

/// <summary>One way out of a tunnel's entrance, and the share of its flows that take it.</summary>
/// <param name="Labels">From the top of the stack.</param>
internal sealed record ExitSnapshot(int Port, IReadOnlyList<int> Labels, double Share)
{
    public static IReadOnlyList<ExitSnapshot> Of(TunnelEntrance entrance) =>
        entrance.Spread is { } table
            ?
            [
                .. table
                    .Hops.Zip(table.Counts)
                    .Where(each => each is (not null, > 0))
                    .Select(each => Of(each.First!, (double)each.Second / BucketTable.Buckets)),
            ]
        : entrance.Hop is { } hop ? Of(hop)
        : [];

    /// <summary>A hop, and those of equal cost.</summary>
    public static IReadOnlyList<ExitSnapshot> Of(LabelHop hop) =>
        [.. hop.Others.Prepend(hop).Select(each => Of(each, 1.0 / (hop.Others.Length + 1)))];

    private static ExitSnapshot Of(LabelHop hop, double share) => new(hop.NextHop.Port.Index, [.. hop.Above, hop.Label], share);
}

/// <param name="Paths">In the order of the layout's.</param>
internal sealed record LoadSharingSnapshot(
    LoadSharingConfig Layout,
    [property: System.Text.Json.Serialization.JsonPropertyName("lanes")] IReadOnlyList<SharedPathSnapshot> Paths
)
{
    /// <summary>Whether another layout is being signalled to replace it.</summary>
    public bool IsBeingReplaced { get; init; }
}

/// <param name="Up">Whether its LSP's BFD session is.</param>
/// <param name="Held">Whether it is up, and waiting to be restored.</param>
/// <param name="Share">Of the buckets.</param>
internal sealed record SharedPathSnapshot(ushort? LspId, bool Up, bool Held, double Share);
