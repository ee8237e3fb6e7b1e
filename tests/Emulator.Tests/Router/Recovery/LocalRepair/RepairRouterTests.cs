using Emulator.Experiments;
using Emulator.Experiments.Running;
using Emulator.Labs;
using Emulator.Model;
using Emulator.Router.Runtime;
using Emulator.Simulation;
using Emulator.Simulation.Checking;
using Emulator.Tests.Support;

namespace Emulator.Tests.Router.Recovery.LocalRepair;

public class RepairRouterTests
{
    /// <summary>The only backups lead from B round C to D, and there is no other path for the head-end to find.</summary>
    private const string Pinned = """
        defaults: {capacity: 100M}
        links: [[A, B], [B, C], [C, D], [D, E], [B, X], [X, Y], [Y, D]]
        tunnels: [{name: t, from: A, to: E, bandwidth: 10M}, {name: u, from: B, to: D, bandwidth: 20M}]

        """;

    public static TheoryData<string> Schemes => ["bypass", "detour"];

    [Theory]
    [MemberData(nameof(Schemes))]
    public void Routers_settle_on_what_the_planner_books(string scheme)
    {
        var lab = TestLab.Cost239($"protection.scheme={scheme}", "protection.against=nodes");
        var (planned, settled) = (lab.Plan(TestContext.Current.CancellationToken), lab.Settled().Run.Settled.Plan);

        Assert.Equal(planned.Placements.SelectMany(p => p.Segments), settled.Placements.SelectMany(p => p.Segments));
        Assert.Equal(planned.Spare, settled.Spare);
        RandomDomains.AssertHolds(settled);
    }

    [Theory]
    [InlineData("bypass", 0, 1)]
    [InlineData("detour", 0, 1)]
    [InlineData("ssr", 59, 62)]
    public void Only_path_protection_loses_more_far_from_the_head_end(string scheme, int leastMs, int mostMs)
    {
        var lab = TestLab.Load("labs/long-path.yaml", null, $"protection.scheme={scheme}");
        var events = (lab with { Expect = new Expectations() }).Passes().Events;

        var (near, far) = (events[0].Tunnels.Single(), events[2].Tunnels.Single());
        Assert.InRange(near.Outage.TotalMilliseconds, 5, 7);
        Assert.InRange((far.Outage - near.Outage).Duration().TotalMilliseconds, leastMs, mostMs);
    }

    [Theory]
    [InlineData("bypass", "{link: [B, C]}")]
    [InlineData("bypass", "{link: [B, C], mode: silent}")]
    [InlineData("bypass", "{router: C}")]
    [InlineData("detour", "{link: [B, C], mode: silent}")]
    [InlineData("detour", "{router: C}")]
    public void The_hop_switches_and_the_head_end_then_moves_without_loss(string scheme, string failure)
    {
        var (run, _) = Lab(Pinned + $"events: [{{at: 1s, fail: {failure}}}]", scheme).Settled();
        List<(string, MoveReason)> moves = [];
        run.Session.Heard += (_, router, heard) =>
            moves.AddRange(
                heard is TrafficMoved { Tunnel: "t" } moved ? [(run.Session.Lab.Network.Routers[router].Name, moved.Reason)] : []
            );
        var result = run.Finish(run.Session.Lab.Events);

        Assert.Empty(result.Violations);
        Assert.Equal([("B", MoveReason.Switched), ("A", MoveReason.Reoptimised)], moves);
        Assert.Single(run.Session.Tunnels[0].Probes.Losses);
        Assert.Equal("ABXYDE", result.Spell(result.Final.Plan.Placements[0].Working));
    }

    [Theory]
    [InlineData("authentication.key=secret")]
    [InlineData("signalling.acknowledge=false")]
    public void An_LSP_that_cannot_be_moved_is_refreshed_through_the_bypass_for_good(string setting)
    {
        // The bypass fills its links, and leaves no room for a new LSP beside it.
        var lab = Lab(
            Pinned.Replace("100M", "30M", StringComparison.Ordinal)
                + "events: [{at: 1s, fail: {link: [B, C]}}, {at: 12s, repair: {link: [B, C]}}]",
            "bypass",
            setting,
            "signalling.refresh-interval=1s"
        );
        var (run, _) = lab.Settled();

        run.Play([lab.Events[0]]);
        run.Session.Approach(TimeSpan.FromSeconds(11));
        Assert.Equal(2, NetworkSnapshot.Of(run.Session).Routers[1]!.Branches.Count(branch => branch.Switched));
        var result = run.Finish([lab.Events[1]]);

        Assert.Empty(result.Violations);
        Assert.All(run.Session.Tunnels, tunnel => Assert.InRange(tunnel.Probes.Losses.Single().Probes, 1, 3));
        Assert.Equal("ABCDE", result.Spell(result.Final.Plan.Placements[0].Working));
    }

    [Fact]
    public void ADetourThatReusesAnOldNameLeavesNoOrphan() =>
        Assert.Empty(
            Emulator
                .Simulation.VirtualRun.Of(
                    TestLab.Load("tests/Emulator.Tests/Fixtures/reused-detour.yaml"),
                    stop: TestContext.Current.CancellationToken
                )
                .Violations
        );

    [Fact]
    public void A_merge_point_lets_go_when_the_other_end_of_a_bypass_in_use_dies()
    {
        var result = Lab(
                Pinned.Replace("100M", "30M", StringComparison.Ordinal)
                    + "events: [{at: 1s, fail: {link: [B, C]}}, {at: 2s, fail: {router: B}}]",
                "bypass"
            )
            .Passes();

        Assert.Empty(result.Final.Routers.SelectMany(router => router?.Lsps ?? []));
    }

    [Fact]
    public void One_bypass_serves_all_LSPs_and_is_as_wide_as_they_are()
    {
        var result = Lab(Pinned + "events: [{at: 1s, remove: {tunnel: u}}]", "bypass").Passes();

        Assert.Equal(
            [30 * Units.Mega, 10 * Units.Mega],
            new[] { result.Settled, result.Final }.Select(state => state.Plan.Spare[10])
        );
        Assert.Single(result.Settled.Routers[5]!.Lsps, lsp =>
            lsp.Tunnel.StartsWith("bypass of router", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void Detours_merge_with_each_other_and_outlive_the_one_that_led()
    {
        // All of a ring's detours turn back, and go the other way round.
        var result = Lab(
                """
                links: [[A, B], [B, C], [C, D], [A, W], [W, X], [X, Y], [Y, D]]
                tunnels: [{name: t, from: A, to: D, bandwidth: 10M}]
                events: [{at: 1s, fail: {link: [C, D]}}]
                """,
                "detour"
            )
            .Passes();

        Assert.Equal(3, result.Settled.Plan.Placements[0].Segments.Count);
        Assert.Single(result.Settled.Routers[5]!.Lsps);
        Assert.Equal(
            3,
            result.Settled.Routers[5]!.Ports[1].Row.Count(cell => cell.Failure.Kind == Emulator.Wire.FailureKind.Link)
        );
        Assert.InRange(result.Events[0].Tunnels[0].LostProbes, 1, 3);
    }

    [Theory]
    [MemberData(nameof(Schemes))]
    public void Random_schedules_on_tight_links_break_no_invariant(string scheme) =>
        RandomDomains.ForSeeds(
            seed =>
            {
                var random = new Random(seed);
                var network = RandomDomains.Network(random, domains: 1, size: 7, chords: 6, capacity: 14 * Units.Mega);
                var tunnels = RandomDomains
                    .Tunnels(random, network, 10)
                    .ConvertAll(each => each with { Bandwidth = each.Bandwidth * Units.Mega });
                var lab = DomainLab.Of(network, tunnels, scheme, (Against)random.Next(4));

                Assert.Empty(
                    VirtualRun
                        .Of(RandomSchedule.For(lab with { Seed = seed }), stop: TestContext.Current.CancellationToken)
                        .Violations
                );
            },
            count: 6
        );

    [Theory]
    [InlineData("bypass", "rsvp.frr.flags.facility_backup == 1", "mpls && rsvp.msg == 1", "mpls.bottom == 0")]
    [InlineData(
        "detour",
        "rsvp.frr.flags.one2one_backup == 1",
        "rsvp.detour.plr_id && rsvp contains 3f:07:0a:ff:00:02:0a:ff:00:03"
    )]
    public void Tshark_reads_every_frame_and_finds_the_objects(string scheme, params string[] filters)
    {
        var tshark = Needs.Program("tshark");
        using var folder = new TempFolder();
        VirtualRun.Of(
            Lab(Pinned + "events: [{at: 10ms, fail: {router: C}}]\ndetection: {bfd: off}", scheme),
            File.Create(folder["all.pcapng"]),
            stop: TestContext.Current.CancellationToken
        );

        Assert.Equal("", Matching("_ws.malformed || (!ospf && _ws.expert.severity >= warning)"));
        Assert.All(
            [.. filters, "rsvp.rro.flags.local_in_use == 1 && rsvp.rro.flags.node == 1", "rsvp.error.error_code == 25"],
            (string filter) => Assert.NotEqual("", Matching(filter))
        );

        string Matching(string filter)
        {
            var outcome = Shell.Run(tshark, ["-r", folder["all.pcapng"], "-Y", filter]);
            Assert.True(outcome.ExitCode == 0, outcome.Error);
            return outcome.Output;
        }
    }

    private static Lab Lab(string text, string scheme, params string[] settings) =>
        TestLab.Parse(text, [$"protection.scheme={scheme}", "protection.against=nodes", .. settings]);
}
