using Emulator.Labs;
using Emulator.Model;
using Emulator.Router.Rsvp;
using Emulator.Router.Runtime;
using Emulator.Simulation;
using Emulator.Tests.Support;
using Emulator.Wire.Rsvp;

namespace Emulator.Tests.Router.Rsvp;

public class SignallingTests
{
    /// <summary>Every path begins with S-A, which has room for the tunnel once.</summary>
    private const string Neck = """
        defaults: {capacity: 10M}
        links: [[S, A], [A, B], [B, T], [A, C], [C, T], [S, D], [D, E], [E, F], [F, T]]

        """;

    [Fact]
    public void ARerouteLosesNothingOnALinkWithNoRoomForTheTunnelTwice()
    {
        var result = TestLab.Run(
            Neck
                + """
                tunnels: [{name: t, from: S, to: T, bandwidth: 10M, path: [S, A, B, T]}]
                events: [{at: 1s, reroute: {tunnel: t, path: [S, A, C, T]}}]
                """
        );

        var outcome = Assert.Single(result.Events[0].Tunnels);
        Assert.Equal((0, MoveReason.Rerouted, "SACT"), (outcome.LostProbes, outcome.Move, result.Spell(outcome.Path)));
        Assert.Equal(10 * Units.Mega, result.Final.Plan.Working[0]);
        Assert.Equal("SDEFT", result.Spell(result.Final.Plan.Placements[0].Backup));
    }

    [Theory]
    [InlineData(true, "SABT")]
    [InlineData(false, "SACT")]
    public void AReversionLosesNothingOnSuchALink(bool revert, string end)
    {
        var result = TestLab.Run(
            """
            defaults: {capacity: 10M}
            links: [[S, A], [A, B], [B, T], [A, C], [C, T]]
            tunnels: [{name: t, from: S, to: T, bandwidth: 10M, path: [S, A, B, T]}]
            events: [{at: 1s, fail: {link: [A, B]}}, {at: 2s, repair: {link: [A, B]}}]
            """,
            $"protection.revert={revert}"
        );

        Assert.Equal("SACT", result.Spell(result.Events[0].Tunnels[0].Path));
        Assert.Equal(
            revert ? [(0, MoveReason.Reverted)] : [],
            result.Events[1].Tunnels.Select(t => (t.LostProbes, t.Move!.Value))
        );
        Assert.Equal(end, result.Spell(result.Final.Plan.Placements[0].Working));
    }

    [Fact]
    public void ReversionWaitsUntilThePathHasBeenWholeLongEnough()
    {
        var (run, _) = TestLab
            .Parse(
                TestLab.Ring + "events: [{at: 1s, fail: {link: [B, C]}}, {at: 2s, repair: {link: [B, C]}}]",
                "protection.wait-to-restore=3s"
            )
            .Settled();
        run.Finish(run.Session.Lab.Events);

        var reverted = run
            .Session.Tunnels[0]
            .History.Single(entry => entry.Event is TrafficMoved { Reason: MoveReason.Reverted });
        Assert.InRange((reverted.At - run.Session.Origin).TotalSeconds, 5, 6.5);
    }

    [Theory]
    [InlineData(RsvpMessageType.ResvErr, -1, true)]
    [InlineData(RsvpMessageType.ResvErr, 1, false)]
    [InlineData(RsvpMessageType.PathTear, -1, true)]
    [InlineData(RsvpMessageType.PathTear, 1, false)]
    internal void NewsThatUpstreamHasNoSuchLspCountsOnlyIfItIsLaterThanThePath(RsvpMessageType type, int later, bool stays)
    {
        var rsvp = TestLab.Parse(TestLab.Ring).Settled().Network.Router(1)!.Rsvp;
        var lsp = Assert.Single(rsvp.Lsps.All);
        var id = lsp.Path.MessageId!.Value;
        var news =
            type == RsvpMessageType.PathTear
                ? RsvpMessages.PathTear(lsp.Path, lsp.Path.Hop!.Value)
                : RsvpMessages.ResvErr(
                    lsp.Upstream!.Advertised(lsp.ResvKey)!,
                    lsp.Path.Hop!.Value,
                    new RsvpError(default, 0, RsvpErrorCode.NoPathInformation, 0)
                );

        rsvp.Apply(lsp.Upstream!, news with { RefreshReduction = true, MessageId = id with { Id = (uint)(id.Id + later) } });

        Assert.Equal(stays, rsvp.Lsps.Find(lsp.Key) is not null);
    }

    [Fact]
    public void ABackOffEndsOnceFloodingExplainsTheRefusals()
    {
        var (run, network) = TestLab
            .Parse(
                """
                defaults: {capacity: 10M, bandwidth: 10M}
                links: [[S, A], [A, T]]
                tunnels: [{name: other, from: T, to: S}]
                events:
                  - {at: 0s, disturb: {drop: ls-update, from: A, to: S, for: 12s}}
                  - {at: 0s, add: {name: first, from: A, to: T}}
                  - {at: 0s, add: {name: second, from: S, to: T}}
                """
            )
            .Settled();
        run.Session.Lab.Events.ToList().ForEach(each => run.Session.Apply(each));
        var retries = network.Router(0)!.Tunnels.All.Single().BackOff;

        run.Session.RunUntil(network.Now + TimeSpan.FromSeconds(12));
        Assert.True(retries.IsBlocked);

        run.Session.RunUntil(network.Now + TimeSpan.FromSeconds(30));
        Assert.False(retries.IsBlocked);
    }

    [Fact]
    public void RemovingAllTunnelsEmptiesEveryTable()
    {
        var lab = TestLab.Cost239("protection.against=nodes");
        var result = (
            lab with
            {
                Events = [.. lab.Tunnels.Select(tunnel => new RemoveEvent(TimeSpan.Zero, tunnel.Name))],
            }
        ).Passes();

        Assert.All(result.Settled.Routers, router => Assert.NotEmpty(router!.Labels));
        Assert.Contains(result.Settled.Routers.SelectMany(router => router!.Ports), port => port.Fmt.Count > 0);
        Assert.All(result.Final.Routers, router =>
        {
            Assert.Empty(router!.Labels);
            Assert.Empty(router.Lsps);
            Assert.All(router.Ports, port => Assert.Equal(0, port.Fmt.Count + port.Row.Count + port.Working + port.Spare));
        });
    }

    [Fact]
    public void BackupsOfDisjointWorkingPathsShareAndOthersDoNot()
    {
        var plan = TestLab
            .Run(
                """
                links: [[A, B], [C, D], [A, X], [C, X], [X, Y], [Y, B], [Y, D]]
                tunnels: [{from: A, to: B, bandwidth: 3M}, {from: A, to: B, bandwidth: 4M}, {from: C, to: D, bandwidth: 5M}]
                """,
                "protection.scheme=raft"
            )
            .Settled.Plan;

        Assert.Equal(7 * Units.Mega, plan.Spare[Arc.Of(4, 0)]);
    }

    [Fact]
    public void ATunnelIsProtectedAgainAndSurvivesASecondFailure()
    {
        var result = TestLab.Run(
            """
            links: [[A, B], [A, C], [C, B], [A, D], [D, E], [E, B]]
            tunnels: [{from: A, to: B}]
            events: [{at: 1s, fail: {link: [A, B]}}, {at: 3s, fail: {router: C}}]
            expect: {max-outage: 3ms}
            """
        );

        Assert.Equal(["ACB", "ADEB"], result.Events.Select(each => result.Spell(each.Tunnels[0].Path)));
        Assert.All(result.Events, each => Assert.Equal(MoveReason.Switched, each.Tunnels[0].Move));
    }

    [Fact]
    public void TheShortestPathGivesWayWhereItLeavesNoBackup()
    {
        var result = TestLab.Run(
            """
            links: [[S, A], [A, B], [B, T], [A, C], [C, D], [D, T], [S, E], [E, F], [F, B]]
            tunnels: [{from: S, to: T}]
            expect: {max-unprotected: 0}
            """,
            "protection.against=nodes"
        );

        var placement = result.Settled.Plan.Placements[0];
        Assert.Equal(["SACDT", "SEFBT"], new[] { result.Spell(placement.Working), result.Spell(placement.Backup) }.Order());
    }

    [Fact]
    public void ABackupAvoidsTheWorkingPathsDuct()
    {
        var result = TestLab.Run(
            """
            links: [{ends: [A, B], srlgs: [duct]}, {ends: [A, C], srlgs: [duct]}, [C, B], [A, D], [D, E], [E, B]]
            tunnels: [{from: A, to: B}]
            events: [{at: 1s, fail: {srlg: duct}}]
            expect: {max-outage: 2ms}
            """,
            "protection.against=srlgs"
        );

        Assert.Equal("ADEB", result.Spell(result.Settled.Plan.Placements[0].Backup));
    }

    [Fact]
    public void AStrongerTunnelPreemptsAndTheWeakerGoesRound()
    {
        var result = TestLab.Run(
            """
            defaults: {capacity: 10M, bandwidth: 8M}
            links: [[A, B], [B, C], [A, D], [D, E], [E, C]]
            tunnels: [{name: weak, from: A, to: C}]
            events: [{at: 1s, add: {name: strong, from: B, to: C, setup-priority: 0}}]
            """,
            "protection.scheme=none"
        );

        Assert.Equal(["ADEC", "BC"], result.Final.Plan.Placements.Select(placement => result.Spell(placement.Working)));
        Assert.True(result.Events[0].Tunnels.Single(tunnel => tunnel.Name == "weak") is { Restored: true, LostProbes: > 0 });
    }

    [Fact]
    public void OfTwoTunnelsThatRaceForALinkOneIsRefusedAndGoesRound()
    {
        var (run, _) = TestLab
            .Parse(
                """
                defaults: {capacity: 10M, bandwidth: 8M}
                links: [[A, M], [B, M], [M, T], [M, X], [X, T]]
                events: [{at: 1s, add: {from: A, to: T}}, {at: 1s, add: {from: B, to: T}}]
                """,
                "protection.scheme=none"
            )
            .Settled();
        List<RouterEvent> heard = [];
        run.Session.Heard += (_, _, each) => heard.Add(each);
        var result = run.Finish(run.Session.Lab.Events);

        Assert.Empty(result.Violations);
        Assert.Single(heard, each => each is LspLost { Cause: LossCause.Refused });
        Assert.Equal([2, 3], result.Final.Plan.Placements.Select(placement => placement.Working!.Hops).Order());
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void SoftStateAndLsasOutliveTheirLifetimes(bool acknowledge)
    {
        var result = TestLab.Run(
            TestLab.Ring + "events: [{at: 70min, fail: {link: [B, C]}}]\nexpect: {max-outage: 10ms}",
            $"signalling.acknowledge={acknowledge}",
            "detection.bfd=false",
            "probes.interval=5ms",
            "probes.idle-interval=10s"
        );

        Assert.Equal(MoveReason.Switched, Assert.Single(result.Events[0].Tunnels).Move);
    }

    [Fact]
    public void StateTimesOutWhenItsTearIsLost()
    {
        var result = TestLab.Run(
            TestLab.Ring + "faults: [{drop: path-tear}]\nevents: [{at: 1s, remove: {tunnel: t}}]",
            "signalling.acknowledge=false",
            "signalling.refresh-interval=1s"
        );

        Assert.All(result.Final.Routers, router => Assert.Empty(router!.Lsps));
    }

    [Theory]
    [InlineData("rows")]
    [InlineData("fmt")]
    public void EitherTableAloneLetsHeadEndsShare(string only)
    {
        var (alone, blind) = (Spare($"flooding.only={only}"), Spare("flooding.only=totals"));

        Assert.True(alone < 0.8 * blind, $"{alone} against {blind}");

        static long Spare(string setting) => TestLab.Cost239(setting).Passes().Settled.Plan.Spare.Sum();
    }

    [Fact]
    public void ANetworkThatCannotSettleSaysWhatIsMoving()
    {
        var result = VirtualRun.Of(
            TestLab.Parse(TestLab.Ring + "faults: [{drop: hello, from: B, to: C}]\nsettle-timeout: 5s"),
            stop: TestContext.Current.CancellationToken
        );

        Assert.Contains("has no adjacency on link B-C", Assert.Single(result.Violations).Message);
    }
}
