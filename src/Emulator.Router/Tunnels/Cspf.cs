using Emulator.Model;
using Emulator.Protection;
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

    public bool Allows(IReadOnlyList<Ipv4> hops) =>
        topology.Resolve(hops) is not { } route || state.Network.Admits(demand, route);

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
                !demand.Protected
                || Rank(better).Option < Rank(present).Option
                || WorkingPaths.Exposure(state, demand, better) <= WorkingPaths.Exposure(state, demand, present)
            )
            ? topology.Hops(better)
            : null;

        bool IsShorter(Route? route) => route is not null && Rank(route).CompareTo(Rank(present)) < 0;

        (int Option, long Metric) Rank(Route route) => WorkingPaths.Rank(state.Network, demand, route);
    }

    public void Unbook(TunnelLsp lsp) => state.RemoveWorking(BookedBy(lsp), lsp.Bandwidth);

    public void Book(TunnelLsp lsp) => state.AddWorking(BookedBy(lsp), lsp.Bandwidth);

    /// <summary>The arcs of a path that the database still has.</summary>
    public Route KnownPart(Ipv4[] hops) => new([.. topology.ArcsFrom(hops).Select(Arc.Reverse)]);

    /// <summary>The way back of a two-way tunnel will move with it, and so counts as its own.</summary>
    private Route BookedBy(TunnelLsp lsp)
    {
        var known = KnownPart(lsp.Hops);
        var back = demand is { Constraints.IsTwoWay: true, ReverseOf: null } ? known.Reversed().Arcs : [];
        return new Route([.. known.Arcs.Except(topology.ArcsFrom(lsp.PreemptedOn)), .. back]);
    }
}
