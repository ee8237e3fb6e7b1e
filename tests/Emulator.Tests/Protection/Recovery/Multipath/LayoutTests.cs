using CsCheck;
using Emulator.Labs.Generating;
using Emulator.Model;
using Emulator.Protection.Paths;
using Emulator.Protection.Recovery.Multipath;
using Emulator.Tests.Support;

namespace Emulator.Tests.Protection.Recovery.Multipath;

public class LayoutTests
{
    [Fact]
    public void AsManyPathsAndAsShortAsBruteForceFinds() =>
        Gen.Select(Gen.Int[0, 9999], Gen.Int[2, 4], Gen.Bool)
            .Holds(drawn =>
            {
                var (random, most, nodes) = (new Random(drawn.Item1), drawn.Item2, drawn.Item3);
                var made = Waxman.Make(6, 3.4, random);
                var network = new Network(made.Routers, [.. made.Links.Select(link => link with { Metric = random.Next(1, 9) })]);

                var paths = new PathLayout(new FailureSet(network, Against.Links), most, nodes).Of(new Tunnel("t", 0, 3, 1));

                Assert.Equal(
                    Best([.. AllPaths(network, [], 0, 3)], most),
                    (paths.Count, -paths.Sum(path => path.Metric(network)))
                );
                Assert.All(paths, path => Assert.Single(paths, other => Meet(path, other)));

                bool Meet(Route a, Route b) =>
                    a.Arcs.Select(Arc.Link).Intersect(b.Arcs.Select(Arc.Link)).Any()
                    || (nodes && a.Routers(network).Intersect(b.Routers(network)).Count() > 2);

                (int Count, long Saving) Best(List<Route> left, int room) =>
                    left.Take(room > 0 ? left.Count : 0)
                        .Select(
                            (path, index) =>
                            {
                                var rest = Best([.. left.Skip(index).Where(other => !Meet(path, other))], room - 1);
                                return (rest.Count + 1, rest.Saving - path.Metric(network));
                            }
                        )
                        .DefaultIfEmpty()
                        .Max();
            });

    [Theory]
    [InlineData("[[S, A], [A, B], [B, T], {ends: [S, B], metric: 5}, {ends: [A, T], metric: 5}]", "", "SAT SBT")]
    [InlineData("[[S, A], [A, T], [A, B], [B, T]]", "", "SABT SAT")]
    [InlineData("[[S, A], [A, T]]", "", "SAT")]
    [InlineData("[[S, T], [S, A], [A, T]]", ", protected: false", "ST")]
    [InlineData("[[S, A], [A, B], [B, T], [S, B], [A, T]]", ", path: [S, A, B, T]", "SABT SAT SBT")]
    [InlineData("[{ends: [S, T], srlgs: [d]}, {ends: [S, A], srlgs: [d]}, [A, T], [S, B], [B, A]]", "", "SAT SBAT ST")]
    public void TrapsBridgesAndSharedRisksAreGoneRoundWhereTheyCanBe(string links, string more, string expected)
    {
        var lab = TestLab.Parse($"links: {links}\ntunnels: [{{name: t, from: S, to: T{more}}}]");

        var paths = new PathLayout(new FailureSet(lab.Network, Against.All), 5, routerDisjoint: true).Of(lab.Tunnels[0]);

        Assert.Equal(
            expected,
            string.Join(
                ' ',
                paths
                    .Select(path => string.Concat(path.Routers(lab.Network).Select(router => lab.Network.Routers[router].Name)))
                    .Order()
            )
        );
    }

    [Fact]
    public void WaxmanNetworksHaveTheirDegreeAndSurviveAnyRouter() =>
        Gen.Select(Gen.Int[8, 40], Gen.Int[2, 7], Gen.Int[1, 3])
            .Holds(
                drawn =>
                {
                    var (count, degree, deviation) = drawn;
                    var network = Waxman.Make(count, degree, new Random(count), deviation);

                    Assert.Equal(Math.Round(count * degree / 2.0), network.Links.DistinctBy(link => (link.A, link.B)).Count());
                    Assert.All(Enumerable.Range(0, count), router =>
                    {
                        Assert.InRange(network.Leaving(router).Length, degree - deviation, degree + deviation);
                        Assert.True(
                            network.Joins(
                                (router + 1) % count,
                                (router + count - 1) % count,
                                Failure.OfRouter(network, router).Links
                            )
                        );
                    });
                },
                iter: 50
            );

    private static IEnumerable<Route> AllPaths(Network network, int[] arcs, int at, int to) =>
        at == to
            ? [new Route([.. arcs])]
            : network
                .Leaving(at)
                .ToArray()
                .Where(arc => arcs.All(before => network.From(before) != network.To(arc)))
                .SelectMany(arc => AllPaths(network, [.. arcs, arc], network.To(arc), to));
}
