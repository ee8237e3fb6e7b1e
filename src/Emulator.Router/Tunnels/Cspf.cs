using Emulator.Model;
using Emulator.Protection;
using Emulator.Router.Lsps;
using Emulator.Router.TrafficEngineering;
using Emulator.Wire;

namespace Emulator.Router.Tunnels;

/// <summary>Constrained shortest paths over the TE database, by the scheme's rule.</summary>
/// <param name="state">With the capacity that this tunnel may use.</param>
/// <param name="demand">The tunnel, by the indices of the topology.</param>
internal sealed class Cspf(TeTopology topology, NetworkState state, IIncrementalScheme scheme, Tunnel demand) : IPathFinder
{
    public TeTopology Topology => topology;

    public NetworkState State => state;

    public Tunnel Demand => demand;

    public bool Exists(IReadOnlyList<Ipv4> hops) => topology.Resolve(hops) is not null;

    public bool HasRoom(IReadOnlyList<Ipv4> hops) =>
        topology.Resolve(hops) is { } route
        && state.Network.From(route.Arcs[0]) == demand.From
        && state.Network.To(route.Arcs[^1]) == demand.To
        && WorkingPaths.Shortest(state, demand with { Path = route }) is not null;

    public TimeSpan WholeSince(Ipv4[] hops) => topology.WholeSince(KnownPart(hops));

    public Ipv4[]? Best() => scheme.Working(state, demand) is { } route ? topology.Hops(route) : null;

    public Ipv4[]? Shorter(Ipv4[] current)
    {
        var present = KnownPart(current);
        return
            IsShorter(WorkingPaths.Shortest(state, demand))
            && scheme.Working(state, demand) is { } better
            && IsShorter(better)
            && (
                !demand.Protected || WorkingPaths.Exposure(state, demand, better) <= WorkingPaths.Exposure(state, demand, present)
            )
            ? topology.Hops(better)
            : null;

        bool IsShorter(Route? route) => route?.Metric(state.Network) < present.Metric(state.Network);
    }

    public void Unbook(LspInstance lsp) => state.RemoveWorking(KnownPart(lsp.Hops), lsp.Bandwidth);

    public void Book(LspInstance lsp) => state.AddWorking(KnownPart(lsp.Hops), lsp.Bandwidth);

    /// <summary>The arcs of a path that the database still has.</summary>
    public Route KnownPart(Ipv4[] hops) => new([.. topology.ArcsFrom(hops).Select(Arc.Reverse)]);
}
