using Emulator.Model;
using Emulator.Protection;

namespace Emulator.Tests.Support;

/// <summary>Small seeded networks, with stubs and bridges left in, and the brute force that judges results on them.</summary>
internal static class RandomDomains
{
    /// <summary>The same seeds in every run, so that a failure can be repeated.</summary>
    public static void ForSeeds(Action<int> property, int count) => Assert.All(Enumerable.Range(1, count), property);

    public static Network Network(Random random, int domains, int size, int chords, long? capacity = null)
    {
        Node[] routers = [.. Enumerable.Range(0, domains * size).Select(i => new Node($"r{i}") { Domain = $"d{i / size}" })];
        List<Link> links = [];
        for (var domain = 0; domain < domains; domain++)
        {
            var first = domain * size;
            for (var i = 1; i < size + chords; i++)
            {
                Join(
                    first + (i < size ? i : random.Next(size)),
                    first + (i < size ? Math.Max(0, i - 1 - random.Next(2)) : random.Next(size))
                );
            }

            for (var i = 0; domains > 1 && i < 2; i++)
            {
                Join(first + random.Next(size), ((domain + 1) % domains * size) + random.Next(size));
            }
        }

        return new Network(routers, links);

        void Join(int a, int b)
        {
            if (a != b)
            {
                links.Add(
                    new Link($"l{links.Count}", a, b)
                    {
                        Capacity = capacity,
                        Srlgs = random.Next(4) == 0 ? [$"s{random.Next(3)}"] : [],
                    }
                );
            }
        }
    }

    /// <summary>Routers from 0 up form the upper rail.</summary>
    public static Network Ladder(int rungs) =>
        new(
            [.. Enumerable.Range(0, 2 * rungs).Select(i => new Node($"{i}"))],
            [
                .. Enumerable
                    .Range(0, rungs - 1)
                    .SelectMany(i => new[] { (i, i + 1), (i + rungs, i + rungs + 1) })
                    .Concat(Enumerable.Range(0, rungs).Select(i => (i, i + rungs)))
                    .Select(ends => new Link($"{ends}", ends.Item1, ends.Item2)),
            ]
        );

    /// <summary>
    /// Routers 0 and 3 are joined through a domain with two ways from its border 1 to its border 2: by 4, and by 5.
    /// </summary>
    public static Network Transit(long unit)
    {
        string[] domains = ["west", "middle", "middle", "east", "middle", "middle"];
        (int A, int B, long Capacity)[] links = [(0, 1, 99), (2, 3, 99), (1, 4, 10), (4, 2, 10), (1, 5, 9), (5, 2, 9)];
        return new Network(
            [.. domains.Select((domain, i) => new Node($"{i}") { Domain = domain })],
            [.. links.Select(link => new Link($"{link}", link.A, link.B) { Capacity = link.Capacity * unit })]
        );
    }

    public static List<Tunnel> Tunnels(Random random, IReadOnlyList<int> ends, int count) =>
        [
            .. Enumerable
                .Range(0, count)
                .Select(i =>
                    random.Next(ends.Count) is var from
                        ? new Tunnel(
                            $"t{i}",
                            ends[from],
                            ends[(from + random.Next(1, ends.Count)) % ends.Count],
                            random.Next(1, 5)
                        )
                        : null!
                ),
        ];

    public static List<Tunnel> Tunnels(Random random, Network network, int count) =>
        Tunnels(random, [.. Enumerable.Range(0, network.Routers.Count)], count);

    /// <summary>Every loop-free path.</summary>
    public static IEnumerable<Route> Paths(Network network, int from, int to, params int[] avoided) =>
        network
            .Leaving(from)
            .ToArray()
            .SelectMany(arc =>
                network.To(arc) == to ? [new Route([arc])]
                : avoided.Contains(network.To(arc)) ? []
                : Paths(network, network.To(arc), to, [from, .. avoided]).Select(rest => new Route([arc, .. rest.Arcs]))
            );

    /// <summary>
    /// Plays every failure on a plan's physical paths, and asserts that no arc then carries more than it has booked.
    /// </summary>
    public static void AssertHolds(Plan plan)
    {
        var network = plan.Network;
        var placed = plan.Placements.Where(placement => placement.Working is not null).ToList();
        foreach (var placement in placed)
        {
            int[] routers = [.. placement.Working!.Routers(network)];
            AssertPath(placement.Working, placement.Tunnel.From, placement.Tunnel.To);
            Assert.All(placement.Segments, segment => AssertPath(segment.Backup, routers[segment.Head], routers[segment.Tail]));
        }

        Assert.Equal(Load(placement => placement.Working!.Arcs), plan.Working);
        foreach (var failure in plan.Failures.Failures)
        {
            var load = Load(placement =>
                failure.Cuts(placement.Working!)
                    ? BackupSegment.Recovering(placement.Working!, placement.Segments, failure)?.Backup.Arcs ?? []
                    : []
            );
            Assert.DoesNotContain(Enumerable.Range(0, load.Length), arc => load[arc] > plan.Spare[arc]);
        }

        Assert.DoesNotContain(Enumerable.Range(0, network.ArcCount), arc =>
            plan.Working[arc] + plan.Spare[arc] > network.LinkOf(arc).Capacity
        );

        void AssertPath(Route route, int from, int to)
        {
            Assert.Equal([from, .. route.Arcs.Select(network.To)], [.. route.Arcs.Select(network.From), to]);
            Assert.Distinct(route.Routers(network));
        }

        long[] Load(Func<Placement, IEnumerable<int>> arcs)
        {
            var load = new long[network.ArcCount];
            placed.ForEach(placement => arcs(placement).ToList().ForEach(arc => load[arc] += placement.Tunnel.Bandwidth));
            return load;
        }
    }
}
