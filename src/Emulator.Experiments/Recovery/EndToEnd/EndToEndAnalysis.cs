using Emulator.Experiments.Running;
using Emulator.Experiments.Studies;
using Emulator.Model;
using Emulator.Optimization.Recovery.EndToEnd.Arrivals;
using Emulator.Optimization.Recovery.EndToEnd.SpareCapacity;
using Emulator.Protection;
using Emulator.Protection.Recovery.EndToEnd;
using Emulator.Protection.Recovery.EndToEnd.Arrivals;
using Emulator.Protection.Recovery.EndToEnd.Schemes;
using Emulator.Router;
using Emulator.Router.Tunnels;

namespace Emulator.Experiments.Recovery.EndToEnd;

internal sealed class EndToEndAnalysis : FamilyAnalysis, IFamilySolvers, IFamilyStudy
{
    public override Family Family => EndToEndFamily.Instance;

    public IEnumerable<SchemeEntry> Schemes =>
        [.. Families.SchemesOf(Family).Select(PairProgram.Offer), SsrPlus.Entry, Annealing.Entry, Optimal.Entry];

    public IEnumerable<Measure> Measures => StandbyStudy.Measures;

    public StudiedNetwork Begin(IScheme scheme, FailureSet failures) => new StandbyStudy((IOnlineScheme)scheme, failures);

    public LowerBound? Bound(Plan plan, TimeSpan limit, CancellationToken stop) => SpareBound.Of(plan, limit, stop);

    public override Placement Read(NetworkTables tables, Placement placement, TunnelSnapshot? head) =>
        placement with
        {
            Working = tables.Addressing.RouteOf(head?.Working),
            Backup = tables.Addressing.RouteOf(head?.Backup),
        };

    public override IEnumerable<string> Shortfalls(RestingNetwork network, Placement placement, IScheme scheme)
    {
        // A scheme that keeps to its paper's candidates may pass over a path that has room.
        if (scheme is CandidateScheme { FallsBack: false })
        {
            return [];
        }

        // On its planned path, a tunnel gets the planned standby or none.
        var mayChoose = scheme.Reservation != Reservation.None && placement.Working != placement.Tunnel.Planned?.Working;
        var exposed = mayChoose
            ? network.BackupShortfalls(placement, failure => placement.Backup is { } backup && !failure.Cuts(backup))
            : [];
        return network.PrimaryShortfalls(placement).Concat(exposed);
    }
}
