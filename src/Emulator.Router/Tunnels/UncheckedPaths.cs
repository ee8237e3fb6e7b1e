using Emulator.Router.TrafficEngineering;
using Emulator.Wire;

namespace Emulator.Router.Tunnels;

/// <summary>For a tunnel whose explicit path leaves the TE database. OSPF says whether that path is whole, and only its hops whether it has room.</summary>
/// <param name="cspf">For all other paths; null while the tail is not in the TE database.</param>
internal sealed class UncheckedPaths(TeDatabase database, IPathFinder? cspf) : IPathFinder
{
    public bool Exists(IReadOnlyList<Ipv4> hops) => hops.All(database.HasLinkTo);

    public bool Allows(IReadOnlyList<Ipv4> hops) => cspf?.Allows(hops) != false;

    public bool HasRoom(IReadOnlyList<Ipv4> hops) =>
        hops.Any(database.WithoutTe.Has) ? Exists(hops) : cspf?.HasRoom(hops) == true;

    public TimeSpan WholeSince(Ipv4[] hops) =>
        hops.Max(hop =>
            database.Topology.ArcFrom(hop) is { } arc
                ? database.Topology.WholeSince(new Model.Route([arc]))
                : database.WithoutTe.Since(hop)
        );

    public Ipv4[]? Best() => cspf?.Best();

    public Ipv4[]? Shorter(Ipv4[] current) => null;

    public void Unbook(TunnelLsp lsp) => cspf?.Unbook(lsp);

    public void Book(TunnelLsp lsp) => cspf?.Book(lsp);
}
