using Emulator.Model;
using Emulator.Router.Runtime;
using Emulator.Router.TrafficEngineering;
using Emulator.Wire;

namespace Emulator.Router.Lsps;

/// <summary>Links that signalling has reported as failed. The TE database may go on listing them for a moment.</summary>
internal sealed class FailedLinks(RouterContext router, TeDatabase database)
{
    private static readonly TimeSpan RememberFor = TimeSpan.FromSeconds(1);

    private readonly Dictionary<Ipv4, TimeSpan> reportedAt = [];

    /// <summary>When all reports will have been forgotten; null if the database lists none of the links.</summary>
    public TimeSpan? ForgottenAt => Arcs().Any() ? reportedAt.Values.Max() + RememberFor : null;

    public void Add(Ipv4 address) => reportedAt[address] = router.Now;

    /// <summary>Both arcs of each such link. A link that has been advertised anew since its report is whole again.</summary>
    public IEnumerable<int> Arcs()
    {
        foreach (var (address, at) in reportedAt.Where(report => report.Value + RememberFor > router.Now))
        {
            if (database.Topology.ArcFrom(address) is { } arc && database.Topology.WholeSince(new Route([arc])) <= at)
            {
                yield return arc;
                yield return Arc.Reverse(arc);
            }
        }
    }

    /// <summary>The address at the near end of each of those arcs.</summary>
    public IEnumerable<Ipv4> Addresses() => Arcs().Select(database.Topology.Near);

    /// <summary>Whether signalling or flooding has told of a failure on this route.</summary>
    public bool Cut(Ipv4[] hops) => database.Topology.Resolve(hops) is not { } route || Arcs().Intersect(route.Arcs).Any();
}
