using Emulator.Model;
using Emulator.Protection.Recovery.Multipath;
using Emulator.Router.Configuration;
using Emulator.Router.Runtime;
using Emulator.Router.TrafficEngineering;

namespace Emulator.Router.Recovery.Multipath;

/// <summary>Lays out the tunnels that no plan covers, from what flooding has told this head-end, with plain functions.</summary>
internal sealed class OwnLayouts(RouterContext router, TeDatabase database)
{
    private (TeGraph Graph, MultipathScheme Scheme, PathLayout Layout)? cached;

    /// <summary>A plan holds unless the tunnel has since been given an explicit path that the plan does not have.</summary>
    public static LoadSharingConfig? Planned(TunnelConfig config) =>
        config.Path is null
        || config.Multipath is { Paths: [] }
        || (config.Multipath is { Paths: [var first, ..], Splits: [{ Shares: [1, ..] }, ..] } && first.SequenceEqual(config.Path))
            ? config.Multipath
            : null;

    /// <summary>Null while the tail, or a link of the explicit path, is out of reach.</summary>
    public (LoadSharingConfig Layout, long Metric)? For(MultipathScheme scheme, TunnelConfig config)
    {
        var topology = database.Topology;
        var (network, head) = (topology.Network, topology.Router(router.RouterId)!.Value);
        var pinned = config.Path is null ? null : topology.Resolve(config.Path);
        if (
            topology.Router(config.Tail) is not { } tail
            || (
                config.Path is not null
                && (pinned is null || network.From(pinned.Arcs[0]) != head || network.To(pinned.Arcs[^1]) != tail)
            )
        )
        {
            return null;
        }

        var search =
            cached is var (graph, usedBy, kept) && graph == topology.Graph && usedBy == scheme
                ? kept
                : scheme.Layout(topology.Failures);
        cached = (topology.Graph, scheme, search);
        var tunnel = new Tunnel(config.Name, head, tail, config.Bandwidth) { Path = pinned, Protected = config.Protected };
        if (search.Of(tunnel) is not [_, ..] paths)
        {
            return null;
        }

        var demand = scheme.Demand(topology.Failures, tunnel, paths);
        var layout = LoadSharingConfig.Of(
            demand.With(topology.Failures, scheme.PlainShares(demand)),
            topology.Far,
            failure => topology.Graph.Name(topology.Failures.Failures.IndexOf(failure)),
            specific: false
        );
        return (layout, paths.Sum(path => path.Metric(network)));
    }
}
