using Emulator.Experiments.Outcomes;
using Emulator.Labs;
using Emulator.Router.Runtime;
using Emulator.Simulation.Sweeping;
using Emulator.Tests.Support;

namespace Emulator.Tests.Router.Runtime;

/// <summary>
/// Routers that take time, against values worked out by hand. Tunnels run A-B-C, and B-C fails; every link takes 1 ms. A probe
/// stands for 1 ms, so an outage may be off by that.
/// </summary>
public class ProcessingTests
{
    private const string Queued = "processing.model=queued";

    [Fact]
    public void OneTunnelIsBackInFourMilliseconds()
    {
        // Probes of the last 2.01 ms are lost on their way. B notices in 0.1 ms, its Notify takes 1 + 0.005 + 0.05 ms, and A
        // writes in 0.1 ms. So the probes of -2, -1, 0 and 1 ms are lost.
        var tunnel = Assert.Single(Fail(Many(1, Queued)));

        Assert.Equal((0.1, 1.055, 0.1), (Ms(tunnel.Detect), Ms(tunnel.Notify), Ms(tunnel.Switch)));
        Assert.Equal(4, Ms(tunnel.Outage));
    }

    [Fact]
    public void TwoThousandTunnelsComeBackOneWriteAfterAnother()
    {
        // The first Notify has been served at 1.155 ms, and the rest come faster than A writes. So write k ends at
        // 1.155 + 0.1 k ms, and its tunnel loses the probes from -2 ms until then: 4 for the first, and 204 for the last.
        var expected = Enumerable.Range(1, 2000).Select(k => 2 + Math.Ceiling(1.155 + (0.1 * k))).ToList();

        var outages = Fail(Many(2000, Queued)).Select(tunnel => Ms(tunnel.Outage)).Order();

        Assert.Equal((4, 204), (expected[0], expected[^1]));
        Assert.Equal(expected, outages);
    }

    [Theory]
    [InlineData("flat", 300, 32)]
    public void AHierarchicalTableMovesAllLspsOfABypassWithOneWrite(string table, int tunnels, double longest)
    {
        // A probe reaches B after 1.005 ms. Those of -2 ms and -1 ms are lost, and all that reach B before its write is done:
        // at 0.1 + 0.1 ms with one write, and at 0.1 + 30 ms after 300.
        var lab = Many(tunnels, Queued, "protection.scheme=bypass", $"processing.table={table}");

        var outages = Fail(lab).Select(tunnel => Ms(tunnel.Outage)).ToList();

        Assert.Equal((tunnels, 2, longest), (outages.Count, outages.Min(), outages.Max()));
    }

    [Theory]
    [InlineData("ssr")]
    [InlineData("bypass")]
    [InlineData("detour")]
    [InlineData("segments")]
    [InlineData("spm")]
    [InlineData("none")]
    public void TheStrongestPriorityIsRestoredFirst(string scheme)
    {
        var lab = Many(10, Queued, $"protection.scheme={scheme}", "processing.switch=5ms", "processing.computation=5ms");
        lab = lab with
        {
            Tunnels =
            [
                .. lab.Tunnels.Select((tunnel, i) => i == 6 ? tunnel with { SetupPriority = 0, HoldPriority = 0 } : tunnel),
            ],
        };

        var order = Fail(lab).OrderBy(tunnel => tunnel.Outage).ToList();

        Assert.Equal("t6", order[0].Name);
        Assert.Equal(5, Ms(order[1].Outage - order[0].Outage), tolerance: 1);
    }

    [Theory]
    [InlineData("switch", 3)]
    public void ANewLspWaitsForItsPathAndForALabelAtEachHopButTheTail(string cost, int times)
    {
        // The new path is A-D-E-C.
        var outages = new[] { 0, 10 }
            .Select(ms => Fail(Many(1, Queued, "protection.scheme=none", $"processing.{cost}={ms}ms"))[0].Outage)
            .ToList();

        Assert.Equal(10 * times, Ms(outages[1] - outages[0]), tolerance: 1);
    }

    [Fact]
    public void AStrongerTunnelOvertakesComputationsThatAreAlreadyWaiting()
    {
        // The first failure brings A 100 ms of computations, and the second comes when a fifth of them are done.
        var weak = string.Join(", ", Enumerable.Range(0, 50).Select(i => $"{{name: t{i}, from: A, to: C}}"));
        var result = TestLab.Run(
            $$$"""
            links: [[A, B], [B, C], [A, D], [D, E], [E, C], [A, F], [F, D]]
            tunnels: [{{{weak}}}, {name: voice, from: A, to: F, setup-priority: 0}]
            protection: {scheme: none}
            processing: {model: queued, computation: 2ms}
            events: [{at: 1s, fail: {link: [B, C]}}, {at: 1020ms, fail: {link: [A, F]}}]
            """
        );

        Assert.InRange(Ms(result.Events[1].Tunnels.Single(tunnel => tunnel.Name == "voice").Outage), 5, 20);
    }

    [Fact]
    public void AnIpRouteWaitsForSpfAndForItsWrite()
    {
        // Of A's routes to routers, only the one to C changes, and it is written before those to links.
        var outages = new[] { 10, 20 }
            .Select(ms =>
                Fail(Many(1, Queued, "protection.scheme=ssp", $"processing.computation={2 * ms}ms", $"processing.switch={ms}ms"))[
                    0
                ].Outage
            )
            .ToList();

        Assert.Equal(20 + 10, Ms(outages[1] - outages[0]), tolerance: 1);
    }

    [Theory]
    [InlineData("A", 14)]
    [InlineData("D", 4)]
    public void ARouterHasCostsOfItsOwn(string router, double outage)
    {
        var lab = TestLab.Parse($"{Text(1)}processing: {{model: queued, routers: {{{router}: {{switch: 10.1ms}}}}}}");

        Assert.Equal(outage, Ms(Fail(lab)[0].Outage));
    }

    [Fact]
    public void AFullQueueDropsAndRetransmissionMakesUpForIt()
    {
        var (roomy, tight) = (Many(100, Queued).Passes(), Many(100, Queued, "processing.queue=2").Passes());

        // B sends more than two Notify messages at once, so some tunnels wait for a retransmission, or for flooding.
        Assert.Equal(0, roomy.QueueDrops);
        Assert.True(tight.QueueDrops > 100);
        Assert.All(tight.Events[0].Tunnels, tunnel => Assert.True(tunnel.Restored));
        Assert.Equal(14, roomy.Events[0].Tunnels.Max(tunnel => Ms(tunnel.Outage)));
        Assert.InRange(tight.Events[0].Tunnels.Max(tunnel => Ms(tunnel.Outage)), 50, 1000);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void BfdThatIsNotOffloadedTimesOutBehindOtherFrames(bool offload)
    {
        // The failure brings A a PathErr for each tunnel: 50 ms of work, where BFD waits for 30.
        var (run, _) = Many(
                50,
                Queued,
                "processing.control=1ms",
                "processing.computation=10ms",
                $"processing.bfd-offload={offload}"
            )
            .Settled();

        run.Finish(run.Session.Lab.Events);

        Assert.Equal(!offload, run.Session.Detections.Exists(seen => seen.By == Detector.Bfd));
    }

    [Fact]
    public void ASweepsCaseIsTheSameAsARun()
    {
        var lab = Many(40, Queued);

        var swept = new Sweep(lab).Run(TestContext.Current.CancellationToken).Cases[1].Outcome.Tunnels;

        Assert.Equal(Fail(lab).Select(tunnel => tunnel.Outage), swept.Select(tunnel => tunnel.Outage));
    }

    [Theory]
    [InlineData(1, true)]
    [InlineData(2000, false)]
    public void TheIdealModelSaysWhenItsSpeedMattered(int tunnels, bool reliable)
    {
        var result = Many(tunnels).Passes();

        Assert.All(result.Events[0].Tunnels, tunnel => Assert.Equal(4, Ms(tunnel.Outage)));
        Assert.Equal(reliable, result.Findings.IsReliable);
        Assert.All(result.Findings.Caveats, caveat =>
            Assert.Matches("router A did about 200 ms.*processing.model", caveat.Sentence)
        );
    }

    [Theory]
    [InlineData("ssr")]
    [InlineData("none")]
    [InlineData("spm")]
    [InlineData("bypass")]
    [InlineData("detour")]
    [InlineData("segments")]
    [InlineData("ssp")]
    public void TheIdealModelsCaveatAgreesWithAQueuedRun(string scheme)
    {
        foreach (var tunnels in new[] { 2, 80 })
        {
            var ideal = Many(tunnels, $"protection.scheme={scheme}").Passes();
            var fast = ideal.Events[0].Tunnels.Max(tunnel => tunnel.Outage);
            var slow = Fail(Many(tunnels, $"protection.scheme={scheme}", Queued)).Max(tunnel => tunnel.Outage);

            Assert.Equal((tunnels, Caveat.Matters(slow - fast, fast)), (tunnels, !ideal.Findings.IsReliable));
        }
    }

    private static string Text(int tunnels) =>
        $$$"""
            defaults: {delay: 1ms}
            links: [[A, B], [B, C], [A, D], [D, E], [E, C]]
            tunnels: [{{{string.Join(", ", Enumerable.Range(0, tunnels).Select(i => $"{{name: t{i}, from: A, to: C}}"))}}}]
            events: [{at: 1s, fail: {link: [B, C]}}]

            """;

    private static Lab Many(int tunnels, params string[] settings) => TestLab.Parse(Text(tunnels), settings);

    private static IReadOnlyList<TunnelOutcome> Fail(Lab lab) => lab.Passes().Events[0].Tunnels;

    private static double Ms(TimeSpan? time) => time!.Value.TotalMilliseconds;
}
