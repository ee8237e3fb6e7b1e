using Emulator.Model;
using Emulator.Protection.Paths;

namespace Emulator.Protection.Recovery.Segments.Domains;

/// <summary>
/// The intra-paths selected for a pair of border routers. Each runs from <paramref name="From"/>, and serves both ways.
/// </summary>
/// <param name="Backup">Empty when backups use the working paths' set.</param>
internal sealed record PairPaths(int From, int To, List<Route> Working, List<Route> Backup)
{
    public IEnumerable<(Route Path, EdgeUse Use)> Selected =>
        Working
            .Union(Backup)
            .Select(path =>
                (
                    path,
                    Backup.Count == 0
                        ? EdgeUse.Both
                        : (Working.Contains(path) ? EdgeUse.Working : 0) | (Backup.Contains(path) ? EdgeUse.Backup : 0)
                )
            );
}

/// <summary>The terms of Truong's objective (7), before and after their weights.</summary>
/// <param name="Cost">Criteria 1 and 2, in hundredths of the roomiest link.</param>
/// <param name="DisjointPaths">Criterion 3, and the tie-break (6).</param>
/// <param name="ProtectablePairs">Criterion 4.</param>
internal readonly record struct MappingScore(long Cost, int DisjointPaths, int ProtectablePairs, long Objective);

/// <summary>The mapping of one domain (Truong, 3.1).</summary>
internal sealed class MappingProblem
{
    /// <summary>The weight of the link with most room. Weights are whole, so that two mappings compare exactly.</summary>
    public const long Unit = 100;

    /// <summary>A full link counts as one with this share of the most room: a last resort, and still a finite sum.</summary>
    private const long LeastShare = 10_000;

    /// <param name="residual">By arc, in bit/s; null for an arc that is not inside the domain.</param>
    public MappingProblem(Network network, int[] borders, Func<int, long?> residual, MappingRules rules)
    {
        Network = network;
        Borders = borders;
        Rules = rules;
        long?[] room =
        [
            .. Enumerable
                .Range(0, network.ArcCount)
                .Select(arc => residual(arc) is { } one ? Math.Min(one, residual(Arc.Reverse(arc)) ?? one) : (long?)null),
        ];

        // An unlimited link counts as no roomier than the roomiest limited one.
        var most = Math.Max(1, room.Where(left => left < NetworkState.Unlimited / 2).Max() ?? 1);
        Weights = Array.ConvertAll(room, left =>
            left is { } some
                ? (long)Math.Round(Unit * Math.Clamp((double)most / Math.Max(some, 0), 1, LeastShare))
                : PathSearch.Forbidden
        );
        var wanted = Math.Max(rules.Candidates, Math.Max(rules.Paths, rules.BackupPaths));
        Pairs =
        [
            .. borders
                .SelectMany((from, i) => borders.Skip(i + 1).Select(to => (from, to, Shortest(from, to, wanted))))
                .Where(pair => pair.Item3.Count > 0),
        ];
    }

    public Network Network { get; }

    public int[] Borders { get; }

    public MappingRules Rules { get; }

    /// <summary>By arc: μ1 / c^res, with μ1 the largest residual capacity as in section 6.</summary>
    public long[] Weights { get; }

    /// <summary>The pairs that a direct intra-path joins, each with P^CAN, shortest first.</summary>
    public IReadOnlyList<(int From, int To, List<Route> Candidates)> Pairs { get; }

    /// <summary>μ4 / μ3: more than there are pairs of paths, so that disjointness only breaks ties.</summary>
    public long Scale => (long)Math.Pow((Rules.Paths + Rules.BackupPaths) * Pairs.Count, 2) + 1;

    /// <summary>δ of equation (22): no router in common, ends included.</summary>
    public bool AreDisjoint(Route one, Route other) => !one.Routers(Network).Intersect(other.Routers(Network)).Any();

    /// <summary>The weights for a direct path (definition 1), which passes no third border router.</summary>
    public long[] DirectWeights(int from, int to) =>
        [
            .. Weights.Select(
                (weight, arc) =>
                    Network.To(arc) == from
                    || Network.From(arc) == to
                    || (Network.To(arc) != to && Borders.Contains(Network.To(arc)))
                    || (Network.From(arc) != from && Borders.Contains(Network.From(arc)))
                        ? PathSearch.Forbidden
                        : weight
            ),
        ];

    public MappingScore Score(IReadOnlyList<PairPaths> mapping)
    {
        var cost = mapping.SelectMany(pair => pair.Working.Concat(pair.Backup)).Sum(Weight);
        var disjoint = 0;
        var protectable = 0;
        foreach (var (one, other) in mapping.SelectMany(one => mapping.Select(other => (one, other))))
        {
            var working = CountDisjoint(one.Working, other.Working);
            var backup = CountDisjoint(one.Working, other.Backup);
            disjoint += working + backup;
            protectable += (other.Backup.Count == 0 ? working : backup) > 0 ? 1 : 0;
        }

        return new MappingScore(cost, disjoint, protectable, (Scale * (cost - (Unit * protectable))) - disjoint);

        int CountDisjoint(List<Route> some, List<Route> others) =>
            some.Sum(path => others.Count(other => AreDisjoint(path, other)));
    }

    public long Weight(Route path) => path.Arcs.Sum(arc => Weights[arc]);

    /// <summary>Yen's algorithm.</summary>
    private List<Route> Shortest(int from, int to, int count)
    {
        var search = new PathSearch(Network);
        var direct = DirectWeights(from, to);
        List<Route> found = [];
        List<Route> waiting = search.Cheapest(from, to, direct) is { } first ? [first] : [];
        while (found.Count < count && waiting.MinBy(Weight) is { } path)
        {
            found.Add(path);
            waiting.Remove(path);
            for (var spur = 0; spur < path.Hops; spur++)
            {
                var root = path.Arcs[..spur];
                long[] weights = [.. direct];
                var taken = found
                    .Where(other => other.Arcs.AsSpan().StartsWith(root.AsSpan()))
                    .Select(other => other.Arcs[root.Length]);
                foreach (var arc in taken.Concat(root.SelectMany(arc => Network.Leaving(Network.From(arc)).ToArray())))
                {
                    weights[arc] = PathSearch.Forbidden;
                }

                if (
                    search.Cheapest(Network.From(path.Arcs[spur]), to, weights) is { } rest
                    && new Route([.. root, .. rest.Arcs]) is var whole
                    && !waiting.Contains(whole)
                )
                {
                    waiting.Add(whole);
                }
            }
        }

        return found;
    }
}
