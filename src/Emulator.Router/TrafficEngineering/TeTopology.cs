using Emulator.Model;
using Emulator.Wire;
using Emulator.Wire.Ospf;

namespace Emulator.Router.TrafficEngineering;

/// <summary>
/// The <see cref="TeGraph"/> that one router's database describes, and routes through it as they are named on the wire.
/// </summary>
/// <param name="since">When each TE LSA appeared in this router's database.</param>
internal sealed class TeTopology(TeGraph graph, Func<LsaKey, TimeSpan> since)
{
    public TeGraph Graph => graph;

    public FailureSet Failures => graph.Failures;

    public Network Network => graph.Network;

    public int? Router(Ipv4 routerId) => graph.Router(routerId);

    /// <summary>The arc that leaves by the interface with this address.</summary>
    public int? ArcFrom(Ipv4 address) => graph.ArcFrom(address);

    /// <summary>The arcs that leave by these addresses, as far as they are known.</summary>
    public IEnumerable<int> ArcsFrom(IEnumerable<Ipv4> addresses)
    {
        foreach (var address in addresses)
        {
            if (ArcFrom(address) is { } arc)
            {
                yield return arc;
            }
        }
    }

    /// <summary>A route as routers name it: the address at the far end of each link.</summary>
    public Ipv4[] Hops(Route route) => [.. route.Arcs.Select(Far)];

    public Ipv4 Near(int arc) => graph.Near(arc);

    public Ipv4 Far(int arc) => graph.Near(Arc.Reverse(arc));

    /// <summary>The TE LSA that describes an arc.</summary>
    public LsaKey Source(int arc) => graph.Source(arc);

    public int? Column(FailureId failure) => graph.Column(failure);

    public FailureId[] Name(IEnumerable<int> failures) => [.. failures.Select(graph.Name)];

    /// <summary>The columns of those failures that can still happen.</summary>
    public int[] Columns(IEnumerable<FailureId> failures) =>
        [.. failures.Select(failure => Column(failure) ?? -1).Where(column => column >= 0)];

    /// <summary>
    /// The route through the given far-end addresses; null when one of its links is missing, or they form no path.
    /// </summary>
    public Route? Resolve(IReadOnlyList<Ipv4> hops)
    {
        var route = new int[hops.Count];
        for (var i = 0; i < route.Length; i++)
        {
            if (ArcFrom(hops[i]) is not { } back || (i > 0 && Network.To(route[i - 1]) != Network.To(back)))
            {
                return null;
            }

            route[i] = Arc.Reverse(back);
        }

        return route.Length > 0 ? new Route([.. route]) : null;
    }

    /// <summary>Since when all links of a route have been advertised.</summary>
    public TimeSpan WholeSince(Route route) =>
        route.Arcs.SelectMany(arc => new[] { arc, Arc.Reverse(arc) }).Max(arc => since(Source(arc)));
}
