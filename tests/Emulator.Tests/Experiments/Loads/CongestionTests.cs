using System.Text.Json.Nodes;
using Emulator.Experiments;
using Emulator.Experiments.Loads;
using Emulator.Experiments.Outcomes;
using Emulator.Experiments.Results;
using Emulator.Labs.Writing;
using Emulator.Model;
using Emulator.Simulation;
using Emulator.Simulation.Sweeping;
using Emulator.Tests.Support;

namespace Emulator.Tests.Experiments.Loads;

public class CongestionTests
{
    private const string OverloadedLink = """
        defaults: {capacity: 100M}
        links: [[A, B], [C, D], [A, X], [C, X], [X, Y], [Y, B], [Y, D]]
        tunnels:
          - {name: first, from: A, to: B, bandwidth: 100M}
          - {name: second, from: C, to: D, bandwidth: 100M}
          - {name: third, from: X, to: Y, bandwidth: 50M}
        protection: {scheme: ssp}
        events:
          - {at: 1s, fail: {link: [A, B]}}
          - {at: 3s, repair: {link: [A, B]}}
        """;

    [Fact]
    public void ALinkLosesItsExcessForAsLongAsItIsOffered()
    {
        var result = TestLab.Run(OverloadedLink);

        // Rerouting begins and ends one SPF delay after the events, which are 2 s apart, and 50 Mbit/s do not fit.
        var events = RunJson.Of(result)["events"]!;
        var arc = Assert.Single(events[0]!["congestion"]!.AsArray())!;
        Assert.Equal(
            ("X-Y", "X", 150, 100),
            ((string)arc["link"]!, (string)arc["from"]!, (double)arc["peakLoad"]!, (double)arc["capacity"]!)
        );
        Assert.Equal(2000, (double)arc["durationMs"]!, tolerance: 10);
        Assert.Equal(100, (double)arc["lostMegabits"]!, tolerance: 0.5);
        Assert.True((bool)arc["ended"]!);
        Assert.Empty(events[1]!["congestion"]!.AsArray());
        Assert.Contains("""mplsemu_link_congestion_lost_bytes_total{router="X",link="X-Y"} 124""", RunMetrics.Text(result));
    }

    [Fact]
    public void ABackupThatReservedAQuarterOverloadsItsLink()
    {
        var lab = TestLab.Parse(
            """
            defaults: {capacity: 100M}
            links: [[A, B], [B, C], [A, D], [D, C]]
            tunnels:
              - {name: t, from: A, to: C, bandwidth: 80M, protection-level: 0.25, path: [A, B, C]}
              - {name: u, from: A, to: D, bandwidth: 70M, protected: false}
            events: [{at: 1s, fail: {link: [B, C]}}]
            """
        );

        var congestion = Assert.Single(VirtualRun.Of(lab, stop: TestContext.Current.CancellationToken).Events[0].Congestion);

        Assert.Equal(
            ("A-D", 150e6, 50e6),
            (lab.Network.LinkOf(congestion.Arc).Name, congestion.PeakLoad, congestion.LastingLoss)
        );
    }

    [Theory]
    [InlineData("ssr")]
    [InlineData("optimal")]
    [InlineData("bypass")]
    [InlineData("detour")]
    [InlineData("segments")]
    [InlineData("spm")]
    [InlineData("ecmp")]
    public void ATunnelThatSendsMoreThanItReservesIsFollowedUnderEveryFamily(string scheme)
    {
        var lab = TestLab.Parse(
            """
            defaults: {capacity: 1G}
            links: [[A, B], [A, C], {ends: [C, B], capacity: 100M}]
            tunnels: [{from: A, to: B, bandwidth: 10M, traffic: 130M}]
            events: [{at: 1s, fail: {link: [A, B]}}]
            """,
            $"protection.scheme={scheme}"
        );

        var result = lab.ForRouters(stop: TestContext.Current.CancellationToken).Passes();

        var congestion = Assert.Single(result.Events[0].Congestion);
        Assert.Equal(("C-B", 130e6), (lab.Network.LinkOf(congestion.Arc).Name, congestion.PeakLoad));
        Assert.Equal(30e6 * congestion.Duration.TotalSeconds, congestion.LostBits, tolerance: 1);
        Assert.Equal(130 * Units.Mega, TestLab.Parse(LabWriter.Write(lab)).Tunnels[0].Traffic);
    }

    [Fact]
    public void WhatOneArcDropsDoesNotLoadTheNext()
    {
        // A-B halves 200, so B-C gets 100 and 50. It passes on two thirds, and C-D then has room for the 66.7 that are left.
        var result = TestLab.Run(
            """
            defaults: {capacity: 100M}
            links: [[A, B], [B, C], [C, D]]
            tunnels: [{from: A, to: D, traffic: 200M}, {from: B, to: C, traffic: 50M}]
            """
        );

        Assert.Equal([(0, 200), (2, 150)], result.SettledCongestion.Select(each => (each.Arc, Math.Round(each.Load / 1e6, 3))));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(11)]
    public void ArcsThatFeedEachOtherReachTheirFixedPoint(int hops)
    {
        const int routers = 12;
        var links = Enumerable.Range(0, routers).Select(i => $"[R{i}, R{(i + 1) % routers}]");
        var loads = new ArcLoads(TestLab.Parse($"defaults: {{capacity: 100M}}\nlinks: [{string.Join(", ", links)}]").Network);
        for (var head = 0; head < routers; head++)
        {
            Step[] steps = [.. Enumerable.Range(0, hops).Select(hop => new Step(hop, hop + 1, 2 * ((head + hop) % routers), 1))];
            loads.Set(head, new Trail(hops + 1, steps, [hops]), 20 * Units.Mega * (hops == 2 ? 5 : 1));
        }

        // By symmetry all arcs pass on one share p, and each is offered the rate times 1 + p + p² + ….
        var congested = loads.Congested();
        Assert.Equal(routers, congested.Count);
        Assert.All(congested, arc =>
            Assert.Equal(
                (hops == 2 ? 100e6 : 20e6) * Enumerable.Range(0, hops).Sum(hop => Math.Pow(100e6 / arc.Load, hop)),
                arc.Load,
                tolerance: 200
            )
        );
    }

    [Fact]
    public void ASweepRanksOneLargeTunnelAboveManySmallOnes()
    {
        var lab = TestLab.Parse(
            """
            links: [[A, B], [B, C], [C, A]]
            tunnels: [{from: A, to: B}, {from: A, to: B}, {from: B, to: A}, {from: B, to: C, traffic: 10G}]
            """
        );

        var sweep = new Sweep(lab).Run(TestContext.Current.CancellationToken);

        Assert.Equal(["link:B,C", "link:A,B", "link:C,A"], sweep.WorstFirst.Select(each => each.Outcome.Event.Target));
        var worst = sweep.ToJson()["events"]!.AsArray().Single(each => (int)each!["rank"]! == 1)!;
        Assert.Equal(10 * (double)worst["tunnels"]![0]!["outageMs"]!, (double)worst["lostMegabits"]!, tolerance: 1e-6);
    }

    [Fact]
    public void WhatWasNotFollowedIsNotReportedAsNothing()
    {
        var run = TestLab.Run(OverloadedLink);
        var live = run with
        {
            Events = [.. run.Events.Select(each => new EventResult(each.Event, each.Tunnels) { IsTrafficFollowed = false })],
        };

        var document = RunJson.Of(live);

        Assert.All<JsonNode?>(
            [document["congestedArcs"], document["events"]![0]!["congestion"], document["events"]![0]!["loops"]],
            Assert.Null
        );
        Assert.DoesNotContain("mplsemu_congested_arcs", RunMetrics.Text(live));
    }
}
