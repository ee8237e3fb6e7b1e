using Emulator.Router.Configuration;
using Emulator.Router.Forwarding;
using Emulator.Wire;

namespace Emulator.Router.Inspection;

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
        : entrance.Hop is { } hop ? [Of(hop, 1)]
        : [];

    private static ExitSnapshot Of(LabelHop hop, double share) =>
        new(hop.NextHop.Port.Index, hop.Bypass is { } outer ? [outer, hop.Label] : [hop.Label], share);
}

/// <summary>The ports that lead to another router.</summary>
internal sealed record RouteSnapshot(Ipv4 Router, IReadOnlyList<int> Ports)
{
    /// <summary>Empty unless tunnels may follow the IP routes.</summary>
    public static IReadOnlyList<RouteSnapshot> Of(LabelSwitchRouter router) =>
        !router.Routes.CarriesTunnels
            ? []
            :
            [
                .. router
                    .TeDatabase.Arcs.Select(arc => arc.Router)
                    .Distinct()
                    .Order()
                    .Select(id => new RouteSnapshot(id, [.. router.Routes.NextHops(id).Select(next => next.Port.Index)])),
            ];
}

/// <param name="Lanes">By path.</param>
internal sealed record LoadSharingSnapshot(LoadSharingConfig Layout, IReadOnlyList<SharedPathSnapshot> Lanes)
{
    /// <summary>Whether another layout is being signalled to replace it.</summary>
    public bool IsBeingReplaced { get; init; }
}

/// <param name="Up">Whether its LSP's BFD session is.</param>
/// <param name="Held">Whether it is up, and waiting to be restored.</param>
/// <param name="Share">Of the buckets.</param>
internal sealed record SharedPathSnapshot(ushort? LspId, bool Up, bool Held, double Share);
