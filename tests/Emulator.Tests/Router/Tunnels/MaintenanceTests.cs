using Emulator.Experiments;
using Emulator.Experiments.Results;
using Emulator.Labs;
using Emulator.Labs.Writing;
using Emulator.Model;
using Emulator.Protection.Diagnosing;
using Emulator.Simulation;
using Emulator.Simulation.Checking;
using Emulator.Simulation.Sweeping;
using Emulator.Tests.Support;
using Emulator.Tests.Wire;

namespace Emulator.Tests.Router.Tunnels;

/// <summary>Changes during a run. Every run here is also held to all invariants.</summary>
public class MaintenanceTests
{
    /// <summary>Three ways from A to C, of two, three and four links.</summary>
    private const string ThreeWays = """
        defaults: {capacity: 100M}
        links: [[A, B], {ends: [B, C], members: 4, min-members: 2}, [A, D], [D, E], [E, C], [A, F], [F, G], [G, H], [H, C]]

        """;

    /// <summary>It fits a link beside its own backup.</summary>
    private const string Small = "{name: t, from: A, to: C, bandwidth: 30M}";

    public static TheoryData<string> Families { get; } =
    ["none", "ssr", "ssr-plus", "bypass", "detour", "ispm", "spm", "segments"];

    [Fact]
    public void TheOperatorsLabDrainsACoreRouterWithoutLossAndSaysWhatIsExposed()
    {
        var run = SchemeLabs.Shipped("operator.yaml").Passes();

        var drain = run.Events.Single(each => each.Event.Kind == "drain");
        Assert.Equal(0, Lost(run));
        Assert.NotEmpty(drain.Tunnels);
        Assert.DoesNotContain(drain.Aftermath!.Placements.SelectMany(each => each.Arcs), arc =>
            run.Lab.Network.Routers[run.Lab.Network.To(arc)].Name == "P2"
        );
        var exposed = RunJson.Of(drain, run.Lab.Network)["unprotected"]!
            .AsArray()
            .ToDictionary(each => $"{each!["name"]}", each => $"{each!["because"]}");
        Assert.Contains("keeps clear of the drained router P2 avoids link PE2-P3", exposed["bank"]);
        Assert.DoesNotContain("cloud", exposed.Keys);
        Assert.Equal(run.Final.Plan.Placements.Count, run.Final.Plan.FullyProtected);
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void ADrainMovesEveryPathAndAnUndrainBringsTheTunnelBack(string scheme)
    {
        foreach (var subject in new[] { "router: B", "link: B-C" })
        {
            var run = Run(
                $"{{at: 1s, drain: {{{subject}}}}}, {{at: 3s, fail: {{{subject}}}}}, {{at: 4s, repair: {{{subject}}}}}, {{at: 6s, undrain: {{{subject}}}}}",
                scheme,
                Small
            );

            Assert.Equal(0, Lost(run));
            Assert.DoesNotContain(Arc.Of(1, 0), run.Events[0].Aftermath!.Placements[0].Arcs);
            Assert.Equal(run.Settled.Plan.Placements[0].Working, run.Final.Plan.Placements[0].Working);
        }
    }

    [Fact]
    public void ADrainedRouterKeepsItsOwnTunnelsAndIpRoutesGoRoundIt()
    {
        var run = Run(
            "{at: 1s, drain: {router: B}}",
            "ssr",
            "{name: t, from: A, to: C, scheme: ssp}, {from: B, to: C}, {from: A, to: B}"
        );

        Assert.Equal(["ADEC", "BC", "AB"], run.Final.Plan.Placements.Select(each => run.Spell(each.Working)));
        Assert.Equal(0, Lost(run));
    }

    [Fact]
    public void ATunnelThatItsOwnBypassKeepsOnWhatIsDrainedIsToldSo()
    {
        var plan = TestLab
            .Run(
                """
                defaults: {capacity: 100M}
                links: [[A, B], [B, C], [A, D], [D, B], [D, E], [E, C]]
                tunnels: [{from: A, to: C, bandwidth: 60M, scheme: bypass}]
                events: [{at: 1s, drain: {router: B}}]
                """
            )
            .Final.Plan;

        Assert.StartsWith(
            "It still crosses the drained router B. Backups hold the room that it needs to leave.",
            plan.UnprotectedBecause(plan.Placements[0])
        );
    }

    [Fact]
    public void ATunnelWithNowhereToGoStaysOnWhatIsDrained()
    {
        var run = Run("{at: 1s, drain: {router: B}}", "ssr", "{name: t, from: A, to: C, max-hops: 2}");

        Assert.Equal(0, Lost(run));
        Assert.StartsWith(
            "It still crosses the drained router B.",
            run.Final.Plan.UnprotectedBecause(run.Final.Plan.Placements[0])
        );
    }

    [Theory]
    [InlineData("none")]
    [InlineData("ssr")]
    [InlineData("bypass")]
    [InlineData("segments")]
    public void AResizeSharesTheOldRoomAndKeepsTheOldLspWhereThereIsNone(string scheme)
    {
        var run = Run("{at: 1s, resize: {tunnel: t, bandwidth: 90M}}, {at: 3s, resize: {tunnel: t, bandwidth: 101M}}", scheme);

        // 60M and 90M together would not fit the link of 100M.
        Assert.Equal(
            ("ABC", 90 * Units.Mega),
            (run.Spell(run.Events[0].Aftermath!.Placements[0].Working), run.Events[0].Aftermath!.Working[0])
        );
        Assert.Equal([true, false], run.Events.Select(each => (bool)RunJson.Of(each, run.Lab.Network)["resized"]!));
        Assert.Empty(run.Events[1].Tunnels);
        Assert.Equal((90 * Units.Mega, 0), (run.Final.Plan.Working[0], Lost(run)));
    }

    [Fact]
    public void AMultipathKeepsItsSizeWhereThereIsNoRoom()
    {
        var run = Run("{at: 1s, resize: {tunnel: t, bandwidth: 500M}}", "ispm", Small);

        Assert.Equal((30 * Units.Mega, 0), (run.Events[0].NotResized?.Tunnel.Bandwidth, Lost(run)));
    }

    [Fact]
    public void AResizeThatFoundNoRoomIsMadeUpForAndDoesNotKeepTheTunnelDown()
    {
        var run = Run(
            "{at: 1s, resize: {tunnel: t, bandwidth: 150M}}, {at: 2s, fail: {link: A-B}}, {at: 4s, change: {link: A-D, capacity: 200M}}, "
                + "{at: 4s, change: {link: D-E, capacity: 200M}}, {at: 4s, change: {link: E-C, capacity: 200M}}",
            "none"
        );

        Assert.InRange(run.Events[1].Tunnels[0].Outage.TotalMilliseconds, 1, 20);
        Assert.Equal(150 * Units.Mega, run.Final.Plan.Working[Arc.Of(2, 0)]);
    }

    [Theory]
    [InlineData("none")]
    [InlineData("ssr")]
    public void ASoftPreemptionLosesNoProbeWhereAHardOneDoes(string scheme)
    {
        const string add =
            "{at: 1s, add: {name: urgent, from: B, to: C, bandwidth: 60M, setup-priority: 0, protected: false, path: [B, C]}}";

        var hard = Run(add, scheme);
        var soft = Run(add, scheme, settings: "signalling.preemption=soft");

        Assert.InRange(Lost(hard), 1, 20);
        Assert.Equal((0, "ADEC"), (Lost(soft), soft.Spell(soft.Final.Plan.Placements[0].Working)));
    }

    [Fact]
    public void ASoftPreemptedLspWithNowhereToGoIsTornDownByTheTimer()
    {
        var run = Run(
            "{at: 1s, add: {name: urgent, from: B, to: C, bandwidth: 60M, setup-priority: 0, path: [B, C]}}, {at: 6s, remove: {tunnel: urgent}}",
            "none",
            "{name: t, from: A, to: C, bandwidth: 60M, max-hops: 2}",
            "signalling.preemption=soft",
            "signalling.soft-preemption-timer=2s"
        );

        Assert.Equal(3, run.Events[0].Tunnels.Single(each => each.Name == "t").Outage.TotalSeconds, tolerance: 0.5);
        Assert.Equal(2, Assert.Single(run.Events[0].Congestion).Duration.TotalSeconds, tolerance: 0.02);
    }

    [Fact]
    public void ALostMemberMovesTheWeakestAndTooFewTakeTheLinkDown()
    {
        var run = Run(
            "{at: 1s, fail: {link: B-C, members: 1}}, {at: 2s, fail: {link: B-C, members: 2}}, {at: 4s, repair: {link: B-C}}",
            "none",
            "{name: strong, from: A, to: C, bandwidth: 40M, setup-priority: 1}, {name: weak, from: A, to: C, bandwidth: 40M}"
        );

        var moved = Assert.Single(run.Events[0].Tunnels);
        Assert.Equal(("weak", 0, "ADEC"), (moved.Name, moved.LostProbes, run.Spell(moved.Path)));
        Assert.Equal(75 * Units.Mega, Assert.Single(run.Events[0].Congestion).Capacity);
        Assert.InRange(Assert.Single(run.Events[1].Tunnels).LostProbes, 1, 20);
        Assert.Equal(["ABC", "ABC"], run.Final.Plan.Placements.Select(each => run.Spell(each.Working)));
    }

    [Fact]
    public void ASweepPlaysMemberFailures()
    {
        var lab = TestLab.Parse(ThreeWays + "tunnels: [{from: A, to: C, bandwidth: 60M}]");

        var cases = new Sweep(lab) { Members = true }
            .Run(TestContext.Current.CancellationToken)
            .Cases.Where(each => each.Outcome.Event is MemberEvent)
            .ToList();

        Assert.Equal([0, 1], cases.Select(each => each.Outcome.Tunnels.Count));
        Assert.All(cases, each =>
            Assert.Equal((0, 0), (each.Violations.Count, each.Outcome.Tunnels.Sum(tunnel => tunnel.LostProbes)))
        );
    }

    [Theory]
    [InlineData("ssr")]
    [InlineData("bypass")]
    [InlineData("segments")]
    [InlineData("ssp")]
    public void AChangeOfMetricMovesTheTunnel(string scheme)
    {
        var run = Run("{at: 1s, change: {link: A-B, from: A, metric: 50}}", scheme, Small, "protection.wait-to-restore=100ms");

        Assert.Equal((0, "ADEC"), (Lost(run), run.Spell(run.Final.Plan.Placements[0].Working)));
    }

    [Theory]
    [InlineData("", "none", "ADEC")]
    [InlineData(", {at: 7s, reoptimise: all}", "none", "ABC")]
    [InlineData(", {at: 7s, reoptimise: {tunnel: t}}", "none", "ABC")]
    [InlineData("", "5s", "ABC")]
    public void FreedRoomIsTakenByTimerOrOnDemand(string events, string timer, string path)
    {
        var run = Run(
            "{at: 6s, remove: {tunnel: first}}" + events,
            "none",
            "{name: first, from: A, to: C, bandwidth: 60M, setup-priority: 0}, {name: t, from: A, to: C, bandwidth: 60M}",
            $"signalling.reoptimise-timer={timer}"
        );

        Assert.Equal((0, path), (Lost(run), run.Spell(run.Final.Plan.Placements[0].Working)));
    }

    [Theory]
    [InlineData("ssr")]
    [InlineData("none")]
    [InlineData("segments")]
    public void PathOptionsAreTakenInOrder(string scheme)
    {
        const string tunnel = "{name: t, from: A, to: C, path-options: [[A, {loose: G}, C], [A, D, E, C]]}";

        var second = Run("{at: 1s, fail: {link: G-H}}", scheme, tunnel, "protection.wait-to-restore=100ms");
        var back = Run("{at: 1s, fail: {link: G-H}}, {at: 2s, repair: {link: G-H}}", scheme, tunnel);

        Assert.Equal(
            ["AFGHC", "ADEC", "AFGHC"],
            new[] { second.Settled, second.Final, back.Final }.Select(each => second.Spell(each.Plan.Placements[0].Working))
        );
    }

    [Theory]
    [InlineData("", "down")]
    [InlineData(", dynamic", "ABC")]
    public void OnlyADynamicOptionAllowsAnyOtherPath(string last, string path)
    {
        var run = Run("{at: 1s, fail: {link: D-E}}", "none", $"{{name: t, from: A, to: C, path-options: [[A, D, E, C]{last}]}}");

        Assert.Equal(path, run.Spell(run.Final.Plan.Placements[0].Working) ?? "down");
    }

    [Theory]
    [InlineData("ssr")]
    [InlineData("min-cost")]
    [InlineData("ssr-plus")]
    public void AnExplicitStandbyThatReservesNothingTakesOverAndIsWidened(string scheme)
    {
        var run = Run(
            "{at: 1s, fail: {link: B-C}}",
            scheme,
            "{name: t, from: A, to: C, bandwidth: 60M, backup: {path: [A, F, G, H, C], bandwidth: 0}}"
        );

        Assert.All([run.Settled.Plan, run.Lab.Planned()], plan =>
            Assert.Equal(("AFGHC", 0), (run.Spell(plan.Placements[0].Backup), plan.Spare.Sum()))
        );
        Assert.InRange(Lost(run), 1, 5);
        Assert.Equal(
            ("ADEC", "AFGHC", 180 * Units.Mega),
            (
                run.Spell(run.Final.Plan.Placements[0].Working),
                run.Spell(run.Final.Plan.Placements[0].Backup),
                run.Final.Plan.Working.Sum()
            )
        );
    }

    [Fact]
    public void AnExplicitBypassIsTakenUnlessItBreaksAConstraint()
    {
        var run = TestLab.Run(
            ThreeWays
                + """
                tunnels: [{from: A, to: B}, {from: A, to: B, exclude: {routers: [G]}}]
                bypasses: [{at: A, protects: A-B, path: [A, F, G, H, C, B]}]
                protection: {scheme: bypass}
                """
        );

        Assert.All([run.Settled.Plan, run.Lab.Planned()], plan =>
            Assert.Equal(["AFGHCB", "ADECB"], plan.Placements.Select(each => run.Spell(each.Segments[0].Backup)))
        );
    }

    [Fact]
    public void AHopWhoseExplicitBypassHasNoRoomSettlesOnOneOfTwoEqualOthers()
    {
        var run = TestLab.Run(
            """
            defaults: {capacity: 15M}
            links: [[A, B], [A, C], [C, B], [A, D], [D, B], {ends: [A, E], capacity: 1M}, [E, B]]
            tunnels: [{from: A, to: B, bandwidth: 10M}]
            bypasses: [{at: A, protects: A-B, path: [A, E, B]}]
            protection: {scheme: bypass}
            settle-timeout: 20s
            """
        );

        Assert.Equal("ACB", run.Spell(Assert.Single(run.Settled.Plan.Placements[0].Segments).Backup));
    }

    [Theory]
    [InlineData("bypass")]
    [InlineData("detour")]
    public void ABackupWithoutGuaranteeGetsItsBandwidthOnceThereIsRoom(string scheme)
    {
        var run = TestLab.Run(
            """
            links: [[A, B], {ends: [A, C], capacity: 1M}, [C, B]]
            tunnels: [{from: A, to: B, bandwidth: 10M}]
            events: [{at: 1s, change: {link: A-C, capacity: 10M}}]
            """,
            $"protection.scheme={scheme}",
            "protection.options.guarantee=desired"
        );

        Assert.Equal((0, 20 * Units.Mega), (run.Settled.Plan.Spare.Sum(), run.Final.Plan.Spare.Sum()));
    }

    [Fact]
    public void AStandbyThatHasTakenOverStillBindsItsBypassesBothWays()
    {
        var run = TestLab.Run(
            """
            links: [[A, B], [A, C], [C, B], [A, D], {ends: [D, C], reverse: {affinities: [red]}}]
            tunnels: [{name: t, from: A, to: B, two-way: true, exclude: {affinities: [red]}, scheme: [bypass, ssr]}]
            events: [{at: 1s, fail: {link: A-B}}]
            """
        );

        Assert.All(run.Final.Plan.Placements, placement => Assert.Empty(placement.Segments));
    }

    [Theory]
    [InlineData("bypass")]
    [InlineData("detour")]
    public void WhereNoBackupHasRoomOneWithoutGuaranteeStillRepairs(string scheme)
    {
        const string thin = """
            links: [[A, B], {ends: [A, C], capacity: 1M}, [C, B]]
            tunnels: [{from: A, to: B, bandwidth: 10M}]
            events: [{at: 1s, fail: {link: A-B}}]
            """;

        var required = TestLab.Run(thin, $"protection.scheme={scheme}");
        var desired = TestLab.Run(thin, $"protection.scheme={scheme}", "protection.options.guarantee=desired");

        Assert.False(required.Events[0].Tunnels[0].Restored);
        Assert.All([desired.Settled.Plan, desired.Lab.Planned()], plan =>
            Assert.False(Assert.Single(plan.Placements[0].Segments).IsGuaranteed)
        );
        Assert.InRange(Lost(desired), 1, 3);
        Assert.Equal(10 * Units.Mega, Assert.Single(desired.Events[0].Congestion).PeakLoad);
    }

    [Theory]
    [InlineData("none")]
    [InlineData("ssr")]
    [InlineData("ssr-plus")]
    [InlineData("bypass")]
    [InlineData("segments")]
    public void BothDirectionsOfATwoWayTunnelShareARouteThroughAFailure(string scheme)
    {
        // Alone, the way there would take A-B-C, whose way back is too thin, and the way back would shun E-C for its metric.
        var lab = ThreeWays
            .Replace("[A, B]", "{ends: [A, B], reverse: {capacity: 1M}}")
            .Replace("[E, C]", "{ends: [E, C], reverse: {metric: 50}}");
        var run = TestLab
            .Parse(
                lab
                    + "tunnels: [{name: t, from: A, to: C, bandwidth: 10M, two-way: true}]\nevents: [{at: 1s, fail: {link: D-E}}]",
                $"protection.scheme={scheme}"
            )
            .ForRouters(stop: TestContext.Current.CancellationToken)
            .Passes();

        Assert.All([run.Settled.Plan, run.Lab.Planned()], plan =>
            Assert.Equal(["ADEC", "CEDA"], plan.Placements.Select(each => run.Spell(each.Working)))
        );
        Assert.Equal(run.Final.Plan.Placements[0].Working!.Reversed(), run.Final.Plan.Placements[1].Working);
    }

    [Fact]
    public void ATunnelThatFailsWhileItIsBeingReroutedReturnsToItsNewPath()
    {
        var run = Run(
            "{at: 1s, reroute: {tunnel: t, path: [A, F, G, H, C]}}, {at: 1001ms, fail: {link: A-B}}, {at: 1002ms, fail: {link: G-H}}, {at: 2s, repair: {link: A-B}}, {at: 2s, repair: {link: G-H}}",
            "none",
            Small
        );

        Assert.Equal("AFGHC", run.Spell(run.Final.Plan.Placements[0].Working));
    }

    [Fact]
    public void ATunnelThatIsReroutedAndReroutedBackWhileAwayReturns()
    {
        var run = Run(
            "{at: 1s, fail: {link: G-H}}, {at: 1s, fail: {link: A-B}}, {at: 2s, reroute: {tunnel: t, path: [A, F, G, H, C]}}, "
                + "{at: 2s, reroute: {tunnel: t, path: [A, B, C]}}, {at: 3s, repair: {link: A-B}}",
            "none",
            "{name: t, from: A, to: C, path: [A, B, C]}"
        );

        Assert.Equal("ABC", run.Spell(run.Final.Plan.Placements[0].Working));
    }

    [Fact]
    public void TheInvariantCatchesAHeadEndThatIgnoresAConstraint()
    {
        var (run, network) = TestLab.Parse(ThreeWays + "tunnels: [{name: t, from: A, to: C, exclude: {routers: [B]}}]").Settled();

        var unbound = run.Session.Lab.Tunnels[0] with { Constraints = Constraints.None };
        network.ConfigureTunnel(0, run.Session.Addressing.Config(unbound, 1));
        run.Settle();

        Assert.Contains(run.Conclude().Violations, each =>
            each.Rule == "constraints" && each.Message.Contains("exclude.routers [B]")
        );
    }

    [Theory]
    [InlineData("ssr")]
    [InlineData("bypass")]
    [InlineData("detour")]
    [InlineData("ispm")]
    [InlineData("segments")]
    public void RandomSchedulesKeepRandomConstraints(string scheme) =>
        RandomDomains.ForSeeds(
            seed =>
            {
                var random = new Random(seed);
                var network = RandomConstraints.Network(random, size: 6, chords: 6, isLimited: true);
                Tunnel[] tunnels = [.. Enumerable.Range(0, 4).Select(i => RandomConstraints.Tunnel(random, network, $"t{i}"))];
                var lab = new Lab("random", network, tunnels) { Seed = seed }
                    .Under(scheme)
                    .ForRouters(stop: TestContext.Current.CancellationToken);
                var scheduled = RandomSchedule.For(lab);
                var violations = VirtualRun.Of(scheduled, stop: TestContext.Current.CancellationToken).Violations;
                Assert.True(violations.Count == 0, $"{string.Join(" ", violations)}\n{LabWriter.Write(scheduled)}");
            },
            count: int.Parse(Environment.GetEnvironmentVariable("MPLSEMU_SEEDS") ?? "3")
        );

    [Fact]
    public void TsharkReadsTheObjectsOfTrafficEngineering()
    {
        using var folder = new TempFolder();
        var lab = TestLab.Parse(
            """
            defaults: {capacity: 100M}
            links: [[A, B], {ends: [B, C], te-metric: 70000, delay: 1500us, affinities: [gold, silver]}, [A, C], {ends: [A, X], srlgs: [duct]}]
            tunnels:
              - {name: t, from: A, to: C, bandwidth: 30M, path: [A, B, C], scheme: bypass, two-way: true, max-hops: 4,
                 exclude: {routers: [X], links: [A-X], srlgs: [duct], affinities: [satellite]}}
            signalling: {preemption: soft}
            detection: {bfd: off}
            events: [{at: 1s, drain: {router: B}}, {at: 2s, undrain: {router: B}}, {at: 9s, change: {link: B-C, capacity: 20M}}]
            """
        );
        VirtualRun.Of(lab, File.Create(folder["run.pcapng"]), stop: TestContext.Current.CancellationToken);

        var links = Read(
            "ospf.mpls.linkcolor",
            "ospf.mpls.linkcolor",
            "ospf.mpls.te_metric",
            "ospf.tlv.unidirectional_link_delay"
        );
        Assert.Superset(
            new HashSet<string> { "0x00000003", "70000", "4294967295", "1500" },
            links.SelectMany(frame => frame.Split(' ', ',')).ToHashSet()
        );
        Assert.Equal(
            ["0x00000004 0x00000004 3 10.255.0.4,10.0.0.13 1,0 1 3"],
            Read(
                "rsvp.fast_reroute.hop_limit",
                "rsvp.session_attribute.exclude_any",
                "rsvp.fast_reroute.exclude_any",
                "rsvp.fast_reroute.hop_limit",
                "rsvp.xro.sobj.ipv4.addr",
                "rsvp.xro.sobj.ipv4.attr",
                "rsvp.xro.sobj.srlg.id",
                "rsvp.association.type"
            )
        );
        Assert.Superset(
            new HashSet<string> { "25 8", "34 1" },
            Read("rsvp.msg == 3", "rsvp.error.error_code", "rsvp.error_value").ToHashSet()
        );
        Assert.Empty(Read("_ws.malformed or (rsvp and _ws.expert.severity >= warning)", "frame.number"));

        List<string> Read(string filter, params string[] fields) =>
            [.. Pcap.Tshark(folder["run.pcapng"], filter, fields).Select(frame => string.Join(' ', frame)).Distinct()];
    }

    private static long Lost(RunResult run) => run.Events.SelectMany(each => each.Tunnels).Sum(tunnel => tunnel.LostProbes);

    private static RunResult Run(
        string events,
        string scheme,
        string tunnels = "{name: t, from: A, to: C, bandwidth: 60M}",
        params string[] settings
    ) =>
        TestLab
            .Parse(ThreeWays + $"tunnels: [{tunnels}]\nevents: [{events}]", [$"protection.scheme={scheme}", .. settings])
            .ForRouters(stop: TestContext.Current.CancellationToken)
            .Passes();
}
