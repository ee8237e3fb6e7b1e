using Emulator.Router.TrafficEngineering;
using Emulator.Wire;

namespace Emulator.Router.Inspection;

/// <summary>One direction of a link in a router's TE database, whoever advertised it. Bandwidth is in bit/s.</summary>
/// <param name="Reservable">Null when unlimited.</param>
/// <param name="Unreserved">At the lowest priority; null when unlimited.</param>
internal sealed record TeLinkSnapshot(
    Ipv4 From,
    Ipv4 To,
    Ipv4? Local,
    Ipv4? Remote,
    uint Metric,
    long? Reservable,
    long? Unreserved,
    IReadOnlyList<uint> Srlgs
)
{
    public int IgpMetric { get; init; }

    /// <summary>Null where none is advertised.</summary>
    public TimeSpan? Delay { get; init; }

    public IReadOnlyList<int> Affinities { get; init; } = [];

    public static IReadOnlyList<TeLinkSnapshot> Of(LabelSwitchRouter router) =>
        [
            .. from arc in router.TeDatabase.Arcs
            let link = arc.Link
            orderby arc.Router, link.LocalAddress?.Value
            select new TeLinkSnapshot(
                arc.Router,
                link.LinkId,
                link.LocalAddress,
                link.RemoteAddress,
                link.Metric,
                Bits(link.MaxReservable),
                Bits(link.Unreserved.LastOrDefault(link.MaxReservable)),
                link.Srlgs
            )
            {
                IgpMetric = arc.IgpMetric,
                Delay = link.Delay,
                Affinities = AdminGroups.Of(link.AdminGroups),
            },
        ];

    private static long? Bits(float bytesPerSecond) =>
        WireBandwidth.Bits(bytesPerSecond) is not WireBandwidth.Unlimited and var bits ? bits : null;
}
