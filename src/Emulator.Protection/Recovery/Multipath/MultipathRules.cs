using Emulator.Model;
using Emulator.Protection.Diagnosing;

namespace Emulator.Protection.Recovery.Multipath;

/// <summary>A multipath's paths follow from the topology alone, so only its splits can make room.</summary>
internal sealed record MultipathRules(MultipathScheme Scheme) : PathRules
{
    /// <summary>Whether a blocked tunnel may take any path, and a running one as many as any multipath has.</summary>
    private bool IsLifted { get; init; }

    public override PathRules Unlimited => this with { IsLifted = true };

    /// <summary>On all its paths, or on any one of them.</summary>
    public override Placement? Carry(Books books, Tunnel tunnel)
    {
        var paths = Paths(books, tunnel);
        List<Route> singles = tunnel.Path is { } chosen ? paths.FindAll(chosen.Equals) : [.. paths];
        if (IsLifted && BackupRules.EndToEnd.Carry(books, tunnel)?.Working is { } any)
        {
            singles.Add(any);
        }

        return singles
            .Select(path => Spread(books, tunnel, [path]))
            .Concat(paths.Count > 1 ? [Spread(books, tunnel, paths)] : [])
            .MinBy(placement => books.Shortages(placement).Sum(shortage => shortage.Amount));
    }

    public override Placement Protect(Books books, Placement placement, int[] failures)
    {
        // More paths are offered only against a failure that the scheme's own do not survive.
        var own = (this with { IsLifted = false }).Paths(books, placement.Tunnel);
        var paths = Array.Exists(failures, k => own.TrueForAll(books.Failures[k].Cuts)) ? Paths(books, placement.Tunnel) : own;
        return paths.Count == 0 ? placement : Spread(books, placement.Tunnel, paths);
    }

    private List<Route> Paths(Books books, Tunnel tunnel) =>
        Scheme.Layout(books.Failures, IsLifted ? LoadSharing.MostPaths : null).Of(tunnel).FindAll(books.IsWhole);

    private Placement Spread(Books books, Tunnel tunnel, List<Route> paths)
    {
        var demand = Scheme.Demand(books.Failures, tunnel, paths);
        Dictionary<int, long> bought = [];
        var shares = Scheme.IsPlanned
            ? [.. Enumerable.Range(0, demand.Situations.Length).Select(situation => Split(books, demand, situation, bought))]
            : Scheme.PlainShares(demand);
        return MultipathScheme.Place(tunnel, demand.With(books.Failures, shares));
    }

    /// <summary>Fills each path as far as it has room, and puts the rest on the path that lacks least for it.</summary>
    /// <param name="bought">By arc: what earlier situations lacked, and which this one may therefore use.</param>
    private double[] Split(Books books, Demand demand, int situation, Dictionary<int, long> bought)
    {
        var named = demand.Situations.SelectMany(each => each.Failures).Concat(demand.Absent);
        int[] failures =
            situation > 0 ? demand.Situations[situation].Failures : [.. Enumerable.Range(0, books.Failures.Count).Except(named)];
        var room = demand
            .Paths.SelectMany(path => path.Arcs)
            .Distinct()
            .ToDictionary(arc => arc, arc => Room(arc) + bought.GetValueOrDefault(arc));
        int[] usable = [.. Enumerable.Range(0, demand.Paths.Length).Where(path => demand.MayUse(situation, path))];
        var carried = new long[demand.Paths.Length];
        var left = demand.Tunnel.Bandwidth;
        foreach (var path in Scheme.Kind == MultipathKind.Integer ? [] : usable)
        {
            Put(path, Math.Clamp(demand.Paths[path].Arcs.Min(arc => room[arc]), 0, left));
        }

        var cheapest = usable.MinBy(path => demand.Paths[path].Arcs.Sum(arc => Math.Max(0, left - room[arc])));
        Put(cheapest, left);
        foreach (var (arc, lack) in room.Where(arc => arc.Value < 0))
        {
            bought[arc] = bought.GetValueOrDefault(arc) - lack;
        }

        return
        [
            .. carried.Select(
                (part, path) =>
                    demand.Tunnel.Bandwidth > 0 ? (double)part / demand.Tunnel.Bandwidth
                    : path == cheapest ? 1
                    : 0
            ),
        ];

        long Room(int arc) =>
            Math.Min(
                situation == 0 ? books.RoomAtRest(arc) : long.MaxValue,
                failures.Length > 0 ? books.Room(arc, failures) : long.MaxValue
            );

        void Put(int path, long amount)
        {
            carried[path] += amount;
            left -= amount;
            foreach (var arc in demand.Paths[path].Arcs)
            {
                room[arc] -= amount;
            }
        }
    }
}
