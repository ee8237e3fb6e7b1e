using Emulator.Model;
using Emulator.Protection;
using Emulator.Protection.Diagnosing;
using Emulator.Protection.Paths;
using Emulator.Protection.Recovery.Segments;
using Emulator.Protection.Recovery.Segments.Domains;
using Emulator.Tests.Support;

namespace Emulator.Tests.Protection.Recovery.Segments;

public class SegmentProgramTests
{
    [Fact]
    public void The_dynamic_program_adds_no_more_spare_than_any_choice_of_segments() =>
        RandomDomains.ForSeeds(
            seed =>
            {
                var random = new Random(seed);
                var network = RandomDomains.Network(random, domains: 1, size: 8, chords: 4);
                var failures = new FailureSet(network, random.Next(2) == 0 ? Against.Nodes : Against.Links);
                var rules = new SegmentRules
                {
                    LongestWorking = random.Next(2, 5),
                    LongestBackup = random.Next(3, 7),
                    HardLimits = true,
                };
                var planner = Flat(rules).Begin(failures);
                var g = new long[network.ArcCount, failures.Count];
                foreach (var tunnel in RandomDomains.Tunnels(random, network, 8))
                {
                    var before = Enumerable.Range(0, network.ArcCount).Select(planner.Spare).ToArray();
                    var placement = planner.Add(tunnel);
                    var working = placement.Working!;
                    int[] routers = [.. working.Routers(network)];
                    int[] avoidable =
                    [
                        .. failures.Cutting(working).Where(k => network.Joins(tunnel.From, tunnel.To, failures[k].Links)),
                    ];

                    var complete = Array.TrueForAll(avoidable, k =>
                        BackupSegment.Recovering(working, placement.Segments, failures[k]) is not null
                    );
                    var least = Choices(0).Select(cost => (long?)cost).Min();
                    Assert.Equal(least is not null, complete);
                    if (!complete)
                    {
                        planner.Remove(placement);
                        continue;
                    }

                    Assert.Equal(
                        least,
                        placement.Segments.Sum(segment => Cost(segment.Backup, Duty(segment.Head, segment.Until)))
                    );
                    foreach (
                        var (arc, k) in placement.Segments.SelectMany(s =>
                            s.Backup.Arcs.SelectMany(arc => Duty(s.Head, s.Until).Select(k => (arc, k)))
                        )
                    )
                    {
                        g[arc, k] += tunnel.Bandwidth;
                    }

                    int[] Cuts(int k) =>
                        [
                            .. Enumerable
                                .Range(0, working.Hops)
                                .Where(at => failures[k].Links.Contains(Arc.Link(working.Arcs[at]))),
                        ];

                    int[] Duty(int head, int until) => Array.FindAll(avoidable, k => head <= Cuts(k)[0] && Cuts(k)[0] < until);

                    long Cost(Route backup, int[] duty) =>
                        backup.Arcs.Sum(arc => Math.Max(0, duty.Max(k => g[arc, k]) + tunnel.Bandwidth - before[arc]));

                    // The cost of every way to cut the rest of the path into duties, each with every tail and every backup.
                    IEnumerable<long> Choices(int head) =>
                        head == working.Hops
                            ? [0]
                            : from until in Enumerable.Range(head + 1, working.Hops - head)
                            from cost in Backups(head, until, Duty(head, until)).Distinct()
                            from rest in Choices(until).Distinct()
                            select cost + rest;

                    IEnumerable<long> Backups(int head, int until, int[] duty) =>
                        duty.Length == 0
                            ? [0]
                            : from tail in Enumerable.Range(until, working.Hops - until + 1)
                            where tail - head <= rules.LongestWorking && duty.All(k => Cuts(k)[^1] < tail)
                            from backup in RandomDomains.Paths(network, routers[head], routers[tail])
                            where backup.Hops <= rules.LongestBackup && !duty.Any(k => failures[k].Cuts(backup))
                            select Cost(backup, duty);
                }
            },
            count: 100
        );

    [Fact]
    public void With_soft_limits_only_a_bridge_or_a_cut_router_takes_a_tunnel_down() =>
        RandomDomains.ForSeeds(
            seed =>
            {
                var random = new Random(seed);
                var failures = new FailureSet(RandomDomains.Network(random, domains: 2, size: 8, chords: 2), Against.Nodes);
                var plan = Flat(new SegmentRules { LongestWorking = 2, LongestBackup = 3 })
                    .Plan(new PlanRequest(failures, RandomDomains.Tunnels(random, failures.Network, 20)));

                RandomDomains.AssertHolds(plan);
                Assert.All(plan.Placements, placement =>
                    Assert.DoesNotContain("No backup", plan.UnprotectedBecause(placement) ?? "")
                );
            },
            count: 40
        );

    [Fact]
    public void Segments_overlap_so_that_each_head_is_itself_protected()
    {
        var ladder = RandomDomains.Ladder(rungs: 5);

        var plan = Flat(new SegmentRules { LongestWorking = 2 })
            .Plan(new PlanRequest(new FailureSet(ladder, Against.Nodes), [new Tunnel("t", 0, 4, 1)]));

        Assert.Equal([(0, 2), (1, 3), (2, 4)], plan.Placements[0].Segments.Select(segment => (segment.Head, segment.Tail)));
        Assert.Null(plan.UnprotectedBecause(plan.Placements[0]));
    }

    private static MapAndRoute Flat(SegmentRules rules) => new("segments", rules, new MappingRules()) { IsFlat = true };
}
