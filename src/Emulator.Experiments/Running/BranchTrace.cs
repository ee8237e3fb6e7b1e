using Emulator.Labs;
using Emulator.Model;
using Emulator.Protection;
using Emulator.Router.Inspection;
using Emulator.Router.Lsps;
using Emulator.Router.TrafficEngineering;
using Emulator.Router.Tunnels;

namespace Emulator.Experiments.Running;

/// <summary>Reads a tunnel's working path and segments by following its LSPs from one router's tables to the next.</summary>
internal sealed class BranchTrace(Addressing addressing, IReadOnlyList<RouterSnapshot?> routers)
{
    private readonly Network network = addressing.Network;
    private readonly ILookup<(int Router, LspKey Key), LspSnapshot> hops = Index(routers, router => router.Lsps, lsp => lsp.Key);
    private readonly ILookup<(int Router, LspKey Key), BranchSnapshot> branches = Index(
        routers,
        router => router.Branches,
        branch => branch.Working
    );

    /// <summary>The working path is where the traffic goes now, be that partly on a backup.</summary>
    public Placement Place(Placement placement, TunnelSnapshot? head)
    {
        var tunnel = placement.Tunnel;
        if (head?.WorkingLspId is not { } id)
        {
            return placement with { Working = null };
        }

        var source = Addressing.RouterId(tunnel.From);
        var key = new LspKey(new(head.Tail, head.Id, source), new(source, id));
        List<int> working = [];
        List<(int At, List<int> Backup, bool IsGuaranteed)> heads = [];
        for (var (router, before) = (tunnel.From, -1); working.Count > before && working.Count <= network.ArcCount; )
        {
            before = working.Count;
            var branch = branches[(router, key)].FirstOrDefault();
            var backup =
                addressing.RouteOf(branch?.Hops) is { } local ? [.. local.Arcs]
                : branch?.Recovery is { } recovery ? Follow(router, recovery)
                : [];
            if (branch is not null)
            {
                heads.Add((before, branch.Switched ? [] : backup, branch.Guaranteed));
                if (branch is { Hops: not null, Switched: false })
                {
                    // A point of local repair sees only its own link fail, even if the next router repairs nothing.
                    heads.Add((before + 1, [], true));
                }
            }

            working.AddRange(
                branch is { Switched: true } ? backup
                : Step(router, key) is { } arc ? [arc]
                : []
            );
            router = working.Count > 0 ? network.To(working[^1]) : router;
        }

        if (working.Count == 0 || network.To(working[^1]) != tunnel.To)
        {
            return placement with { Working = null };
        }

        var segments = heads.Select(
            (each, i) =>
                each.Backup.Count == 0
                    ? null
                    : new BackupSegment(
                        each.At,
                        i + 1 < heads.Count ? heads[i + 1].At : working.Count,
                        1 + working.FindLastIndex(arc => network.To(arc) == network.To(each.Backup[^1])),
                        new Route([.. each.Backup])
                    )
                    {
                        IsGuaranteed = each.IsGuaranteed,
                    }
        );
        return placement with
        {
            Working = new Route([.. working]),
            Segments = [.. segments.OfType<BackupSegment>().Where(s => s.Tail >= s.Until)],
        };
    }

    private static ILookup<(int, LspKey), T> Index<T>(
        IReadOnlyList<RouterSnapshot?> routers,
        Func<RouterSnapshot, IReadOnlyList<T>> table,
        Func<T, LspKey> key
    ) =>
        routers
            .SelectMany((router, index) => (router is null ? [] : table(router)).Select(row => (index, row)))
            .ToLookup(entry => (entry.index, key(entry.row)), entry => entry.row);

    private int? Step(int router, LspKey key) =>
        hops[(router, key)].FirstOrDefault()?.OutPort is { } port ? network.Leaving(router)[port] : null;

    private List<int> Follow(int router, LspKey key)
    {
        List<int> arcs = [];
        for (; arcs.Count <= network.ArcCount && Step(router, key) is { } arc; router = network.To(arc))
        {
            arcs.Add(arc);
        }

        return arcs;
    }
}
