using Emulator.Experiments.Loads;
using Emulator.Experiments.Running;
using Emulator.Model;
using Emulator.Protection;
using Emulator.Protection.Paths;
using Emulator.Protection.Recovery.IpReroute;
using Emulator.Protection.Recovery.Multipath;
using Emulator.Router.Forwarding;
using Emulator.Router.Inspection;

namespace Emulator.Experiments.Invariants;

/// <summary>At rest, under multipaths and IP routing: the books, and the service that the tunnels get.</summary>
internal sealed class MultipathInvariants(LabSession session, NetworkSnapshot snapshot)
{
    private readonly Network network = session.Lab.Network;
    private readonly Plan plan = snapshot.Plan;
    private readonly int[] failed =
    [
        .. Enumerable.Range(0, session.Lab.Network.Links.Count).Where(link => !session.Faults.IsWhole(link)),
    ];
    private readonly Dictionary<string, TunnelSnapshot> heads = snapshot
        .Routers.SelectMany(router => router?.Tunnels ?? [])
        .DistinctBy(head => head.Name)
        .ToDictionary(head => head.Name);

    public static bool Apply(IScheme scheme) => scheme is MultipathScheme or IgpScheme;

    /// <summary>Each arc books what Menth's equation (3) gives for the paths that are up, and holds no other LSP.</summary>
    public IEnumerable<string> WrongBooks()
    {
        // Arcs of a layout that is stuck half signalled also hold LSPs that no snapshot describes.
        if (heads.Values.Any(head => head.Multipath is { IsBeingReplaced: true }))
        {
            yield break;
        }

        var uses = (
            from placement in plan.Placements
            where placement.LoadSharing is not null
            from path in placement.LoadSharing!.Paths.Index()
            where !LoadSharing.IsDown(placement.LoadSharing!.Down, path.Index)
            from arc in path.Item.Arcs
            select (arc, Use: (placement.Tunnel.Bandwidth, placement.LoadSharing!.Splits, Path: path.Index))
        ).ToLookup(use => use.arc, use => use.Use);
        for (var arc = 0; arc < network.ArcCount; arc++)
        {
            if (snapshot.Routers[network.From(arc)] is not { } router)
            {
                continue;
            }

            var port = session.Addressing.Port(arc);
            var working = uses[arc].Sum(use => LoadSharing.Carried(use.Bandwidth, use.Splits[0].Shares[use.Path]));
            var row = uses[arc]
                .SelectMany(use =>
                    use.Splits.SelectMany(split =>
                        split.Failures.Select(failure =>
                            (
                                failure,
                                Change: LoadSharing.Carried(use.Bandwidth, split.Shares[use.Path])
                                    - LoadSharing.Carried(use.Bandwidth, use.Splits[0].Shares[use.Path])
                            )
                        )
                    )
                )
                .AggregateBy(each => session.Addressing.IdOf(each.failure), 0L, (sum, each) => sum + each.Change)
                .Where(cell => cell.Value > 0)
                .OrderBy(cell => cell.Key)
                .Select(cell => (cell.Key, cell.Value))
                .ToList();
            var (books, lsps) = (router.Ports[port], router.Lsps.Count(lsp => lsp.OutPort == port));
            if (lsps != uses[arc].Count() || books.Working != working)
            {
                yield return $"{network.ArcName(arc)} holds {lsps} LSPs and {Units.Bandwidth(books.Working)} "
                    + $"of working bandwidth, but the head-ends have {uses[arc].Count()} and {Units.Bandwidth(working)} on it.";
            }
            else if (
                !row.SequenceEqual(books.Row.Select(cell => (cell.Failure, cell.Bandwidth)))
                || books.Spare != row.Select(cell => cell.Value).DefaultIfEmpty().Max()
            )
            {
                yield return $"{network.ArcName(arc)}: its G row does not hold what the multipaths need in each failure.";
            }
        }
    }

    public IEnumerable<string> Shortfalls()
    {
        var walk = new TableWalk(session, snapshot.Routers);
        var byName = session.Tunnels.Where(tunnel => !tunnel.IsRemoved).ToDictionary(tunnel => tunnel.Tunnel.Name);
        foreach (var placement in plan.Placements.Where(each => network.Joins(each.Tunnel.From, each.Tunnel.To, failed)))
        {
            var (tunnel, head) = (placement.Tunnel, heads.GetValueOrDefault(placement.Tunnel.Name));
            if (plan.Scheme is MultipathScheme scheme && Fault(scheme, tunnel, placement.LoadSharing!, head) is { } fault)
            {
                yield return $"Tunnel {tunnel.Name} {fault}.";
            }
            else if (
                (plan.Scheme is IgpScheme || placement.Working is not null || head is { IsRouted: true })
                && (walk.Reaching(tunnel) < 1 - 1e-9 || byName[tunnel.Name].Probes.Losses is [.., { Ended: false }])
            )
            {
                yield return $"Tunnel {tunnel.Name} loses traffic, although it has a way to its tail.";
            }
        }
    }

    private string? Fault(MultipathScheme scheme, Tunnel tunnel, LoadSharing multipath, TunnelSnapshot? head)
    {
        if (head?.Multipath?.Lanes is not [_, ..] lanes)
        {
            var isExcused = tunnel.LoadSharing is { Paths: [] } || (tunnel.Path is { } pinned && !IsWhole(pinned));
            return isExcused ? null : "has no paths, although its ends are joined";
        }

        foreach (var (index, path) in multipath.Paths.Index())
        {
            if (lanes[index].Up ? !IsWhole(path) : IsWhole(path) && path.Arcs.All(arc => HasRoom(tunnel, arc)))
            {
                return $"has path {index + 1} "
                    + (lanes[index].Up ? "up, although it is cut" : "down, although it is whole and has room");
            }
        }

        var pattern = lanes.Select((lane, index) => lane is { Up: true, Held: false } ? 0 : 1 << index).Sum();
        var expected = MultipathTrace.Expected(scheme, multipath, pattern, session.Faults);
        var fallsBack = pattern == LoadSharing.AllDown(lanes.Count) && scheme.Options.Word(MultipathScheme.Fallback) != "wait";

        // A head-end hears nothing of faults beyond a partition, so with several it may choose another failure's function.
        var isKnown = scheme.Kind != MultipathKind.FailureSpecific || session.Faults.Active.Count <= 1;
        return head.IsRouted != fallsBack ? $"{(fallsBack ? "has not fallen" : "has not returned from falling")} back to IP"
            : isKnown && lanes.Zip(expected).Any(each => Math.Abs(each.First.Share - each.Second) > 1.0 / BucketTable.Buckets)
                ? $"does not have the split for pattern {LoadSharing.Digits(pattern, lanes.Count)}"
            : null;
    }

    private bool IsWhole(Route path) => !path.Arcs.Any(arc => failed.Contains(Arc.Link(arc)));

    private bool HasRoom(Tunnel tunnel, int arc) =>
        network.LinkOf(arc).Capacity is not { } capacity || capacity - plan.Working[arc] - plan.Spare[arc] >= tunnel.Bandwidth;
}
