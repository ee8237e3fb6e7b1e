using Emulator.Experiments.Running;
using Emulator.Experiments.Studies;
using Emulator.Model;
using Emulator.Optimization.Recovery.Segments;
using Emulator.Protection;
using Emulator.Protection.Paths;
using Emulator.Protection.Recovery.Segments;
using Emulator.Router;
using Emulator.Router.Tunnels;

namespace Emulator.Experiments.Recovery.Segments;

internal sealed class SegmentsAnalysis : FamilyAnalysis, IFamilySolvers, IFamilyStudy
{
    public override Family Family => SegmentsFamily.Instance;

    public IEnumerable<SchemeEntry> Schemes => [.. Families.SchemesOf(Family), ExactMapping.Entry];

    public IEnumerable<Measure> Measures => SegmentStudy.Measures;

    public StudiedNetwork Begin(IScheme scheme, FailureSet failures) => new SegmentStudy((SegmentScheme)scheme, failures);

    public override Placement Read(NetworkTables tables, Placement placement, TunnelSnapshot? head) =>
        tables.Branches.Place(placement, head);

    public override IEnumerable<string> Shortfalls(RestingNetwork network, Placement placement, IScheme scheme)
    {
        var domains = new DomainLayout(network.Network, flat: !scheme.HidesDomains);
        if (domains.Names.Count > 1)
        {
            return OffersEveryWay(network, placement.Tunnel, domains) ? network.PrimaryShortfalls(placement) : [];
        }

        // Hard limits may rule out the long segment that has room.
        var exposed =
            scheme is SegmentScheme { Rules.HardLimits: false } && placement.Working is { } working
                ? network.BackupShortfalls(placement, failure =>
                    BackupSegment.Recovering(working, placement.Segments, failure) is not null
                )
                : [];
        return network.PrimaryShortfalls(placement).Concat(exposed);
    }

    /// <summary>
    /// A domain offers only some of its paths, and no route may enter a domain twice. So a tunnel is sure to find a way only
    /// where every link has room, and no failure has split a domain.
    /// </summary>
    private static bool OffersEveryWay(RestingNetwork network, Tunnel tunnel, DomainLayout domains)
    {
        var arcs = Enumerable.Range(0, network.Network.ArcCount).ToList();
        int[] unusable = [.. network.FailedLinks, .. arcs.Where(domains.Crosses).Select(Arc.Link)];
        return network.FailedLinks.Length == 0
            || (
                arcs.TrueForAll(arc => network.FailedLinks.Contains(Arc.Link(arc)) || network.HasRoom(tunnel, arc))
                && Enumerable
                    .Range(0, domains.Names.Count)
                    .Select(domains.Routers)
                    .All(routers => routers.All(router => network.Network.Joins(routers[0], router, unusable)))
            );
    }
}
