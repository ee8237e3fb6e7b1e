using Emulator.Model;
using Emulator.Router.Runtime;
using Emulator.Router.TrafficEngineering;
using Emulator.Wire;

namespace Emulator.Router.HeadEnd;

/// <summary>Links that signalling has reported as failed, for the moment in which the database may still list them.</summary>
internal sealed class BrokenLinks(RouterContext router)
{
    private static readonly TimeSpan Memory = TimeSpan.FromSeconds(1);

    private readonly Dictionary<Ipv4, TimeSpan> reported = [];

    /// <summary>When all present reports are forgotten.</summary>
    public TimeSpan ForgottenAt => reported.Values.DefaultIfEmpty().Max() + Memory;

    public void Add(Ipv4 address) => reported[address] = router.Now;

    /// <summary>Both arcs of each such link. One that has been advertised anew since its report is whole again.</summary>
    public IEnumerable<int> Arcs(TeTopology topology)
    {
        foreach (var (address, at) in reported)
        {
            if (at + Memory > router.Now && topology.ArcFrom(address) is { } arc && topology.WholeSince(new Route([arc])) <= at)
            {
                yield return arc;
                yield return Arc.Reverse(arc);
            }
        }
    }

    public bool Cut(Ipv4[] hops, TeTopology topology) =>
        topology.Resolve(hops) is not { } route || Arcs(topology).Intersect(route.Arcs).Any();
}
