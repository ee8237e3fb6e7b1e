using Emulator.Labs;
using Emulator.Model;
using Emulator.Protection;
using Emulator.Protection.Paths;
using Emulator.Router.Runtime;
using Emulator.Tests.Support;

namespace Emulator.Tests.Router.Recovery.Segments;

public class SegmentRouterTests
{
    [Theory]
    [InlineData("segments")]
    [InlineData("map-and-route")]
    public void Every_failure_is_restored_and_a_protected_one_by_a_switch(string scheme) =>
        RandomDomains.ForSeeds(
            seed =>
            {
                var random = new Random(seed);
                var lab = RandomLab(random, scheme, capacity: null);
                var routers = new DomainLab(lab);
                List<(Failure Failure, Plan Before)> played = [];
                foreach (var failure in routers.Plan.Failures.Failures.Where(_ => random.Next(3) == 0))
                {
                    played.Add((failure, routers.Plan));
                    RandomDomains.AssertHolds(played[^1].Before);
                    Assert.All(routers.Fail(failure).Placements, placement =>
                        Assert.Equal(
                            lab.Network.Joins(placement.Tunnel.From, placement.Tunnel.To, failure.Links),
                            placement.Working is not null
                        )
                    );
                    Assert.All(routers.Repair(failure).Placements, placement => Assert.NotNull(placement.Working));
                }

                var events = routers.Run.Finish([]).Events.Where(outcome => outcome.Event is FailEvent);
                foreach (var ((failure, before), outcome) in played.Zip(events))
                {
                    var covered = before
                        .Placements.Where(each =>
                            !failure.Cuts(each.Working!)
                            || BackupSegment.Recovering(each.Working!, each.Segments, failure) is not null
                        )
                        .Select(each => each.Tunnel.Name);
                    Assert.All(outcome.Tunnels.IntersectBy(covered, tunnel => tunnel.Name), tunnel =>
                        Assert.True(tunnel.Restored && tunnel.Outage.TotalMilliseconds <= 20, $"{failure}: {tunnel}")
                    );
                }

                routers.AssertEmpties();
            },
            count: 2
        );

    [Theory]
    [InlineData("segments")]
    [InlineData("map-and-route")]
    public void Overlapping_failures_on_tight_links_overbook_nothing_and_leave_nothing(string scheme) =>
        RandomDomains.ForSeeds(
            seed =>
            {
                var random = new Random(seed);
                var routers = new DomainLab(RandomLab(random, scheme, capacity: 12 * Units.Mega));
                var failures = routers.Plan.Failures;
                for (var round = 0; round < 3; round++)
                {
                    Failure[] chosen = [.. Enumerable.Range(0, 3).Select(_ => failures[random.Next(failures.Count)]).Distinct()];
                    routers.After([.. chosen.Select(failure => new FailEvent(default, $"{failure}", failure))]);
                    RandomDomains.AssertHolds(
                        routers.After([.. chosen.Select(failure => new RepairEvent(default, $"{failure}", failure))])
                    );
                }

                routers.AssertEmpties();
            },
            count: 2
        );

    [Fact]
    public void The_nearest_head_switches_and_the_head_end_hears_only_afterwards()
    {
        var ladder = RandomDomains.Ladder(rungs: 7);
        var routers = new DomainLab(
            DomainLab.Of(ladder, [new Tunnel("t", 0, 6, Units.Mega)], "segments", Against.Nodes, ("working-limit", "2"))
        );
        List<int> switched = [];
        routers.Session.Heard += (_, router, heard) =>
            switched.AddRange(heard is TrafficMoved { Reason: MoveReason.Switched } ? [router] : []);

        routers.Fail(Failure.OfRouter(ladder, 5));

        Assert.Equal([4], switched);
        Assert.Equal(TimeSpan.Zero, routers.Run.Finish([]).Events[0].Tunnels[0].Notify);
    }

    [Fact]
    public void A_border_router_maps_anew_when_an_intra_path_fills_and_loses_no_probe()
    {
        var routers = new DomainLab(
            DomainLab.Of(
                RandomDomains.Transit(Units.Mega),
                [Request(0)],
                "map-and-route",
                Against.Nodes,
                ("intra-paths", "1"),
                ("refresh-at", "2")
            )
        );
        var selected = 0;
        routers.Session.Heard += (_, router, heard) => selected += router == 1 && heard is IntraPathSelected ? 1 : 0;

        var plan = Enumerable.Range(1, 3).Select(i => routers.After(new AddEvent(default, Request(i)))).ToList()[^1];

        Assert.Equal([4, 4, 5, 5], plan.Placements.Select(placement => placement.Working!.Routers(plan.Network).ElementAt(2)));
        Assert.NotEqual(0, selected);
        Assert.Equal(0, routers.Run.Finish([]).Events.SelectMany(outcome => outcome.Tunnels).Sum(tunnel => tunnel.LostProbes));

        static Tunnel Request(int i) => new($"t{i}", 0, 3, 4 * Units.Mega) { Protected = false };
    }

    private static Lab RandomLab(Random random, string scheme, long? capacity)
    {
        var network = RandomDomains.Network(random, domains: 3, size: 6, chords: 3, capacity);
        var tunnels = RandomDomains
            .Tunnels(random, network, 12)
            .ConvertAll(tunnel => tunnel with { Bandwidth = tunnel.Bandwidth * Units.Mega });
        return DomainLab.Of(
            network,
            tunnels,
            scheme,
            random.Next(3) == 0 ? (Against)random.Next(4) : Against.Nodes,
            ("working-limit", $"{random.Next(5)}"),
            ("sharing", random.Next(5) == 0 ? "none" : "shared"),
            ("protect", random.Next(5) == 0 ? "path" : "segments")
        );
    }
}
