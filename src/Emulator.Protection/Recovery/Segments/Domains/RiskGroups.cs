using Emulator.Model;

namespace Emulator.Protection.Recovery.Segments.Domains;

/// <summary>A failure, and the intra-paths that it cuts, by their place in a list: an SRVEG (Truong, definition 4).</summary>
/// <param name="Failure">A router or link, by index.</param>
internal sealed record RiskGroup(Risk Failure, HashSet<int> Paths);

/// <summary>The sizes of a domain's lists of groups, as in Truong's tables 3 and 4.</summary>
/// <param name="All">Routers that an intra-path touches.</param>
/// <param name="Maximal">Their distinct maximal groups (definition 5).</param>
/// <param name="NonBorder">Those of the maximal groups that no border router has: what the paper advertises.</param>
/// <param name="Advertised">The groups that are maximal among those of inner routers: what
/// <see cref="RiskGroups.Advertised"/> adds.</param>
internal readonly record struct GroupCounts(int All, int Maximal, int NonBorder, int Advertised);

internal static class RiskGroups
{
    /// <summary>
    /// The group of every inner router, which covers its links too (theorem 2), and of every link between two border routers,
    /// which no inner router covers.
    /// </summary>
    public static List<RiskGroup> Inner(Network network, IReadOnlyList<Route> paths) =>
        Collect(paths, path =>
            path.Hops == 1
                ? [new Risk(RiskKind.Link, (uint)Arc.Link(path.Arcs[0]))]
                : path.Arcs.Skip(1).Select(arc => Risk.OfRouter((uint)network.From(arc)))
        );

    /// <summary>
    /// The groups that stand for all inner failures (theorem 5). The paper also drops a group that lies within a border router's.
    /// But that router may be a segment's head, whose own failure activates nothing, and then only the inner group shows that a
    /// working and a backup edge meet.
    /// </summary>
    public static List<RiskGroup> Advertised(Network network, IReadOnlyList<Route> paths) => Maximal(Inner(network, paths));

    /// <summary>The group of every router, border routers first.</summary>
    public static List<RiskGroup> OfRouters(Network network, IReadOnlyList<Route> paths, int[] borders) =>
        [
            .. Collect(paths, path => path.Routers(network).Select(router => Risk.OfRouter((uint)router)))
                .OrderBy(group => !borders.Contains((int)group.Failure.Id)),
        ];

    /// <summary>Of equal groups, the first stays.</summary>
    public static List<RiskGroup> Maximal(List<RiskGroup> groups) =>
        [
            .. groups.Where(
                (group, i) =>
                    !groups
                        .Where(
                            (other, k) => k < i ? group.Paths.IsSubsetOf(other.Paths) : group.Paths.IsProperSubsetOf(other.Paths)
                        )
                        .Any()
            ),
        ];

    public static GroupCounts Count(Network network, IReadOnlyList<Route> paths, int[] borders)
    {
        var all = OfRouters(network, paths, borders);
        var maximal = Maximal(all);
        return new GroupCounts(
            all.Count,
            maximal.Count,
            maximal.Count(group => !borders.Contains((int)group.Failure.Id)),
            Advertised(network, paths).Count(group => group.Failure.Kind == RiskKind.Router)
        );
    }

    private static List<RiskGroup> Collect(IReadOnlyList<Route> paths, Func<Route, IEnumerable<Risk>> cutting) =>
        [
            .. paths
                .SelectMany((path, index) => cutting(path).Select(failure => (failure, index)))
                .GroupBy(hit => hit.failure, hit => hit.index)
                .OrderBy(hits => hits.Key)
                .Select(hits => new RiskGroup(hits.Key, [.. hits])),
        ];
}
