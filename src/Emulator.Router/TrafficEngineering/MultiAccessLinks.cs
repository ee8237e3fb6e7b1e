using Emulator.Wire.Ospf;

namespace Emulator.Router.TrafficEngineering;

/// <summary>Broadcast links in the TE database (RFC 3630, 2.5.1). Their LSAs name the designated router, and not the far end.</summary>
internal static class MultiAccessLinks
{
    /// <summary>The same arcs, in which each broadcast link that has just two routers is a point-to-point link between them.</summary>
    public static IReadOnlyDictionary<LsaKey, AdvertisedArc> Paired(IReadOnlyDictionary<LsaKey, AdvertisedArc> arcs)
    {
        Dictionary<LsaKey, AdvertisedArc>? paired = null;
        foreach (
            var link in arcs.Where(arc => arc.Value.Link.LinkType == TeLink.MultiAccess).GroupBy(arc => arc.Value.Link.LinkId)
        )
        {
            if (link.ToList() is [var one, var other] && one.Value.Router != other.Value.Router)
            {
                paired ??= new(arcs);
                paired[one.Key] = Towards(one.Value, other.Value);
                paired[other.Key] = Towards(other.Value, one.Value);
            }
        }

        return paired ?? arcs;
    }

    private static AdvertisedArc Towards(AdvertisedArc near, AdvertisedArc far) =>
        near with
        {
            Link = near.Link with { LinkType = TeLink.PointToPoint, LinkId = far.Router, RemoteAddress = far.Link.LocalAddress },
        };
}
