using Emulator.Experiments;
using Emulator.Experiments.Invariants;
using Emulator.Experiments.Results;
using Emulator.Experiments.Running;
using Emulator.Labs;
using Emulator.Model;
using Emulator.Protection.Diagnosing;
using Emulator.Router.Recovery.Multipath;
using Emulator.Router.Runtime;
using Emulator.Simulation.Checking;
using Emulator.Tests.Support;

namespace Emulator.Tests.Router.Recovery.Multipath;

public class MultipathRouterTests
{
    /// <summary>Three paths, and a fourth way that only IP takes when each has failed.</summary>
    public const string Three = """
        links: [[S, A], [A, T], [S, B], [B, T], [S, C], [C, T], {ends: [A, B], metric: 9}]
        tunnels: [{name: t, from: S, to: T, bandwidth: 60M}]
        protection: {scheme: spm, against: nodes, wait-to-restore: 200ms, options: {splits: plain}}

        """;

    public const string Mesh = """
        links: [[A, B], [B, C], [C, D], [D, E], [E, F], [F, A], [A, C], [B, E], [D, F], [F, G]]
        tunnels: full-mesh
        protection: {against: nodes, wait-to-restore: 200ms, options: {effort: 0.05, exact-up-to: 0}}

        """;

    private static CancellationToken Stop => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData("spm", "optimised")]
    [InlineData("ispm", "optimised")]
    [InlineData("fspm", "optimised")]
    [InlineData("spm", "plain")]
    public void RoutersBookExactlyWhatWasPlanned(string scheme, string splits)
    {
        var lab = TestLab.Parse(Mesh, $"protection.scheme={scheme}", $"protection.options.splits={splits}");
        var plan = lab.Plan(Stop);

        var settled = lab.ForRouters(stop: Stop).Passes().Settled.Plan;

        Assert.Equal(plan.Working, settled.Working);
        Assert.Equal(plan.Spare, settled.Spare);
        if (scheme != "fspm")
        {
            Shell.CheckPlan(Json.Text(PlanJson.Of(settled)));
        }
    }

    [Fact]
    public void APlanThatFillsItsLinksIsAdmitted()
    {
        var lab = TestLab.Parse("defaults: {capacity: 30M}\n" + Three, "protection.options.splits=optimised");

        var plan = lab.ForRouters(stop: Stop).Passes().Settled.Plan;

        Assert.Null(plan.UnprotectedBecause(plan.Placements[0]));
        Assert.Equal(30 * Units.Mega, plan.Working.Zip(plan.Spare).Max(arc => arc.First + arc.Second));
    }

    [Fact]
    public void TheSilentFailureOfAnIdlePathChangesTheSplit()
    {
        var lab = Planned("events: [{at: 0s, fail: {link: [C, T], mode: silent}}]", made =>
            [new(0, [1, 0, 0], []), new(0b100, [0.25, 0.75, 0], [Failure.OfLink(made.Network, 5)])]
        );

        var result = lab.Passes();

        Assert.Equal([0.25, 0.75, 0], Shares(result));
        Assert.Equal(0, Assert.Single(result.Events[0].Tunnels).LostProbes);
    }

    [Theory]
    [InlineData("link: [A, T]", 1)]
    [InlineData("router: A", 0)]
    public void FspmLearnsFromFloodingWhatFailed(string failure, double second)
    {
        var lab = Planned(
            $"events: [{{at: 0s, fail: {{{failure}}}}}]",
            made =>
                [
                    new(0, [1, 0, 0], []),
                    new(0b001, [0, 1, 0], [Failure.OfLink(made.Network, 1)]),
                    new(0b001, [0, 0, 1], [Failure.OfRouter(made.Network, 1)]),
                ],
            "protection.scheme=fspm"
        );

        Assert.Equal([0, second, 1 - second], Shares(lab.Passes()));
    }

    [Theory]
    [InlineData("wait", false)]
    [InlineData("ssp", true)]
    [InlineData("ecmp", true)]
    public void WithAllPathsDownItWaitsOrFallsBack(string choice, bool restored)
    {
        const string events =
            "events: [{at: 0s, fail: {router: C}}, {at: 0.1s, fail: {link: [A, T]}}, {at: 0.2s, fail: {link: [S, B]}}]";

        var result = TestLab.Run(Three + events, $"protection.options.all-down={choice}");

        Assert.Equal([true, true, restored], result.Events.Select(each => each.Tunnels.Single().Restored));
        Assert.Equal(restored ? "SABT" : null, result.Spell(result.Events[2].Tunnels[0].Path));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void ARepairedPathReturnsWithoutLossIfTunnelsRevert(bool revert)
    {
        var result = TestLab.Run(
            Three + "events: [{at: 0s, fail: {link: [A, T]}}, {at: 0.3s, repair: {link: [A, T]}}]",
            $"protection.revert={revert}"
        );

        Assert.InRange(result.Events[0].Tunnels[0].Outage.TotalMilliseconds, 2, 4);
        Assert.Equal(0, result.Events[1].Tunnels.Sum(tunnel => tunnel.LostProbes));
        Assert.Equal(revert ? 0.33 : 0, Shares(result)[0], 2);
    }

    [Fact]
    public void ADrainIsLeftWhileARerouteWaitsForItsPath()
    {
        var result = TestLab.Run(
            Three
                + "events: [{at: 0s, fail: {link: [A, B]}}, {at: 0.1s, reroute: {tunnel: t, path: [S, A, B, T]}}, {at: 0.2s, drain: {link: [C, T]}}]"
        );

        Assert.DoesNotContain("SCT", result.Final.Plan.Placements[0].LoadSharing!.Paths.Select(result.Spell));
    }

    [Fact]
    public void ARerouteIsMadeBeforeItBreaks()
    {
        var result = TestLab.Run(Three + "events: [{at: 0s, reroute: {tunnel: t, path: [S, A, B, T]}}]");

        var outcome = Assert.Single(result.Events[0].Tunnels);
        Assert.Equal(("SABT", MoveReason.Rerouted, 0), (result.Spell(outcome.Path), outcome.Move, outcome.LostProbes));
    }

    [Fact]
    public void OneFailureTakesDownOnlyTheSessionsOfThePathsThatItCuts()
    {
        var lab = TestLab.Parse(
            Mesh,
            "protection.scheme=spm",
            "protection.options.splits=plain",
            "signalling.notification=lsp-bfd"
        );
        var (start, _) = lab.Settled();
        var paths = start
            .Settled.Plan.Placements.SelectMany(each => each.LoadSharing!.Paths.Select(path => (each.Tunnel, path)))
            .ToList();

        Assert.All(lab.Failures().Failures, failure =>
        {
            var session = Emulator.Simulation.Sweeping.DeepCopy.Of(start).Session;
            List<string> lost = [];
            HashSet<(string, ushort)> retries = [];
            session.Heard += (_, _, heard) =>
            {
                if (heard is LspSignalled retry)
                {
                    retries.Add((retry.Tunnel, retry.LspId));
                }
                else if (
                    heard is LspLost { Notice: Notice.LspBfd or Notice.Local } loss
                    && !retries.Contains((loss.Tunnel, loss.LspId))
                )
                {
                    lost.Add(loss.Tunnel);
                }
            };
            session.Apply(new FailEvent(default, failure.Name, failure, Silent: true));
            session.RunUntil(session.Network.Now + TimeSpan.FromMilliseconds(45));

            Assert.Equal(
                paths
                    .Where(each => failure.Cuts(each.path) && each.Tunnel.From != failure.Router)
                    .Select(each => each.Tunnel.Name)
                    .Order(),
                lost.Order()
            );
        });
    }

    [Theory]
    [InlineData("spm")]
    [InlineData("ecmp")]
    public void RandomSchedulesKeepTheInvariants(string scheme)
    {
        var lab = TestLab.Parse(Mesh, $"protection.scheme={scheme}", "detection.lsp-bfd.interval=30ms");
        lab = lab with { Tunnels = [.. lab.Tunnels.Where((_, index) => index % 3 == 0)] };

        Assert.Empty(
            Check.Run(lab.ForRouters(stop: Stop), seeds: 3, shrink: false, stop: Stop).Failed.SelectMany(seed => seed.Violations)
        );
    }

    [Theory]
    [InlineData("exact-rows")]
    [InlineData("full-service")]
    public void ABrokenRouterTripsTheInvariants(string rule)
    {
        var (run, network) = TestLab.Parse(Three).Settled();
        var head = network.Router(0)!;
        if (rule == "exact-rows")
        {
            head.Ledgers[0].Release(head.Ledgers[0].Bookings.First().Lsp);
        }
        else
        {
            ((MultipathTunnel)head.Tunnels.Find(1)!).Current!.Table.Split([0.5, 0.5, 0]);
        }

        // A booking that is missing also leaves the arc with less than its LSPs need.
        string[] broken = rule == "exact-rows" ? [rule, "no-orphans"] : [rule];
        Assert.Equal(broken, Judge.AtRest(run.Session, NetworkSnapshot.Of(run.Session)).Select(violation => violation.Rule));
    }

    [Fact]
    public void SpreadingAPacketAllocatesNothing()
    {
        var (_, network) = TestLab.Parse(Three).Settled();
        var (head, packet) = (network.Router(0)!, new byte[Emulator.Experiments.Probing.ProbePacket.Length]);
        Enumerable.Range(0, 3).ToList().ForEach(link => network.Set(4 * link, ArcCondition.Silent));
        head.Inject(network.Now, 1, packet);

        var before = GC.GetAllocatedBytesForCurrentThread();
        for (var flow = 0; flow < 1000; flow++)
        {
            Emulator.Experiments.Probing.ProbePacket.Write(packet, head.Config.RouterId, 0, 0, flow);
            head.Inject(network.Now, 1, packet);
        }

        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
    }

    private static double[] Shares(RunResult result) =>
        [.. result.Final.Routers[0]!.Tunnels[0].Multipath!.Paths.Select(path => path.Share)];

    /// <summary>With the given functions, and nothing but LSP BFD to tell the head-end of a failure.</summary>
    private static Lab Planned(string events, Func<Lab, Split[]> splits, params string[] settings)
    {
        var lab = TestLab.Parse(Three + events, ["signalling.notification=lsp-bfd", .. settings]);
        Route[] paths = [new([0, 2]), new([4, 6]), new([8, 10])];
        return lab with { Tunnels = [lab.Tunnels[0] with { LoadSharing = new LoadSharing([.. paths], [.. splits(lab)]) }] };
    }
}
