using CsCheck;
using Emulator.Experiments;
using Emulator.Model;
using Emulator.Protection;
using Emulator.Protection.Diagnosing;
using Emulator.Protection.Paths;
using Emulator.Protection.Recovery.LocalRepair;
using Emulator.Tests.Support;

namespace Emulator.Tests.Protection.Recovery.LocalRepair;

public class RepairPlanTests
{
    private static readonly Gen<(int Seed, RepairMethod Method)> Cases = Gen.Select(
        Gen.Int[1, 1 << 20],
        Gen.Enum<RepairMethod>()
    );

    [Theory]
    [InlineData("bypass", "R2 R6 R7 R4")]
    [InlineData("detour", "R2 R6 R7 R5")]
    public void A_bypass_returns_to_the_next_router_but_one_and_a_detour_heads_for_the_tail(string scheme, string backup)
    {
        var plan = TestLab
            .Parse(
                """
                links: [[R1, R2], [R2, R3], [R3, R4], [R4, R5], [R2, R6], [R6, R7], [R7, R4], [R7, R5]]
                tunnels: [{name: t, from: R1, to: R5, bandwidth: 1M, path: [R1, R2, R3, R4, R5]}]
                """,
                $"protection.scheme={scheme}",
                "protection.against=nodes"
            )
            .Plan(TestContext.Current.CancellationToken);

        var segment = plan.Placements[0].Segments.Single(each => each.Head == 1);
        Assert.Equal(
            backup,
            string.Join(' ', segment.Backup.Routers(plan.Network).Select(router => plan.Network.Routers[router].Name))
        );
        Assert.Equal("No path avoids link R1-R2 or router R2.", plan.UnprotectedBecause(plan.Placements[0]));
    }

    [Fact]
    public void No_failure_puts_more_on_a_link_than_it_has_booked() =>
        Cases.Holds(given =>
        {
            var random = new Random(given.Seed);
            RandomDomains.AssertHolds(Plan(random, given.Method, (Against)random.Next(4), random.Next(2) == 0 ? null : 14));
        });

    [Fact]
    public void Each_backup_is_the_shortest_of_all_paths_round_its_failure() =>
        Cases.Holds(
            given =>
            {
                var plan = Plan(new Random(given.Seed), given.Method, Against.Nodes, capacity: null);
                foreach (
                    var (placement, at) in plan.Placements.SelectMany(p =>
                        Enumerable.Range(0, p.Working!.Hops).Select(at => (p, at))
                    )
                )
                {
                    var working = placement.Working!;
                    int[] routers = [.. working.Routers(plan.Network)];
                    var segment = placement.Segments.SingleOrDefault(each => each.Head == at);

                    Assert.Equal(
                        (at + 1 < working.Hops ? Shortest(skip: 2) : null) ?? Shortest(skip: 1),
                        segment?.Backup.Hops + working.Hops - segment?.Tail
                    );

                    int? Shortest(int skip) =>
                        given.Method == RepairMethod.Bypass
                            ? Round(skip, routers[at + skip]).Min() + working.Hops - at - skip
                            : Round(skip, routers[^1]).Min();

                    IEnumerable<int?> Round(int skip, int to) =>
                        RandomDomains
                            .Paths(plan.Network, routers[at], to, routers[(at + 1)..(at + skip)])
                            .Where(path =>
                                !path.Arcs.Contains(working.Arcs[at])
                                && (given.Method == RepairMethod.Bypass || !path.Arcs.Intersect(working.Arcs[..at]).Any())
                            )
                            .Select(path => (int?)path.Hops);
                }
            },
            iter: 40
        );

    [Fact]
    public void Detours_survive_every_link_and_router_failure_that_any_path_would() =>
        Cases.Holds(
            given =>
            {
                var plan = Plan(new Random(given.Seed), RepairMethod.Detour, Against.Nodes, capacity: null);
                Assert.All(plan.Placements, placement =>
                    Assert.All(plan.Failures.Cutting(placement.Working!).Select(k => plan.Failures[k]), failure =>
                        Assert.Equal(
                            plan.Network.Joins(placement.Tunnel.From, placement.Tunnel.To, failure.Links),
                            BackupSegment.Recovering(placement.Working!, placement.Segments, failure) is not null
                        )
                    )
                );
            },
            iter: 40
        );

    private static Plan Plan(Random random, RepairMethod method, Against against, long? capacity)
    {
        var network = RandomDomains.Network(random, domains: 1, size: 9, chords: 6, capacity);
        return new LocalRepairScheme(method).Plan(
            new PlanRequest(new FailureSet(network, against), RandomDomains.Tunnels(random, network, 12))
        );
    }
}
