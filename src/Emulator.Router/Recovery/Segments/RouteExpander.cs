using Emulator.Protection.Recovery.Segments;
using Emulator.Router.Recovery.Segments.Domains;
using Emulator.Router.Rsvp;
using Emulator.Router.Runtime;
using Emulator.Router.TrafficEngineering;
using Emulator.Wire;
using Emulator.Wire.Rsvp;

namespace Emulator.Router.Recovery.Segments;

/// <summary>
/// A border router's work on an explicit route: it turns a virtual edge, or a loose hop to a tail in its domain, into links.
/// </summary>
internal sealed class RouteExpander(RouterContext router, EdgeDatabase edges, DomainMapper mapper)
{
    /// <summary>An LSP keeps the links that it was first given, whatever has been mapped since.</summary>
    public (RsvpMessage Path, RsvpError? Problem) Expand(RsvpMessage path, ExplicitHop[] onward, SegmentLsp lsp)
    {
        var bandwidth = WireBandwidth.Of(path);
        mapper.Asked(bandwidth);
        path = IntraPathObject.Put(path, null);
        switch (onward)
        {
            case [{ Loose: false } edge, ..] when Aliases.Is(edge.Address.Value) && !router.Owns(path.Session!.Value.Tail):
                lsp.IntraPath ??= mapper.Find(edge.Address);
                return lsp.IntraPath is { } intra
                    ? (
                        IntraPathObject.Put(path, intra.Name) with
                        {
                            ExplicitRoute = [.. Strict(intra.Hops), .. onward[1..]],
                        },
                        null
                    )
                    : (path, RsvpErrors.BadStrictNode(edge.Address));
            case [{ Loose: true } tail] when tail.Address == path.Session!.Value.Tail:
                lsp.ToTail ??= ToTail(
                    path,
                    new SegmentRequest(router.RouterId.Value, tail.Address.Value, bandwidth)
                    {
                        StaysInside = true,
                        BackupBandwidth = SegmentLsp.RecoveryBandwidthOf(path),
                    }
                );
                return lsp.ToTail is { } hops
                    ? (path with { ExplicitRoute = Strict(hops) }, null)
                    : (path, RsvpErrors.BadStrictNode(router.RouterId));
            default:
                return (path, null);
        }
    }

    private static ExplicitHop[] Strict(Ipv4[] hops) => Array.ConvertAll(hops, hop => new ExplicitHop(hop));

    private Ipv4[]? ToTail(RsvpMessage path, SegmentRequest request)
    {
        var graph = edges.Loaded().Open;
        var isBackup = path.Protection is { Protecting: true };
        var route = isBackup
            ? SegmentedPaths.Finish(graph, edges.Rules.Shared, request, Array.ConvertAll(path.PrimaryPathRoute, Aliases.FromWire))
            : SegmentedPaths.Route(graph, edges.Rules, request with { Protected = path.Protection is not null })?.Working;
        if (route is null)
        {
            return null;
        }

        var hops = EdgeView.Names(route);
        router.Host.Report(
            new TailExpanded(path.SessionAttribute?.Name ?? "", isBackup ? LspRole.Backup : LspRole.Working, hops)
        );
        return hops;
    }
}
