using Emulator.Experiments.Outcomes;
using Emulator.Tests.Support;

namespace Emulator.Tests.Experiments.Results;

/// <summary>An outage is its phases, what was lost after them, and the packets that were on their way.</summary>
public class PhaseTests
{
    [Fact]
    public void ASwitchThatDoesNotEndTheLossIsNamed()
    {
        var output = Shell.Mplsemu("run", "labs/lessons/09-local-repair.yaml").Output.Split("Event: fail router:C");

        // Of the 162 ms, 30 ms of probes were on the three links up to and out of C, and the switch took 0.2 ms.
        Assert.DoesNotContain("After ms", output[0]);
        Assert.Matches(@"video +162.0 +162 +0.1 +0.0 +0.1 +131.8 ", output[1]);
        Assert.Contains("The switch was not the end of the loss: video lost 131.8 ms after it.", output[1]);
    }

    [Fact]
    public void AMicroLoopIsLostAfterTheRepair()
    {
        var video = TestLab.Load("labs/lessons/12-micro-loops.yaml").Passes().Events[0].Tunnels[0];

        Assert.InRange((video.Outage - video.LostAfter)!.Value.TotalMilliseconds, 1, 2);
    }

    [Theory]
    [InlineData("none")]
    [InlineData("ssr")]
    [InlineData("bypass")]
    [InlineData("segments")]
    [InlineData("spm")]
    [InlineData("ti-lfa")]
    public void NoMoreIsLeftUnexplainedThanWasOnItsWay(string scheme)
    {
        var events = TestLab.Run(
            """
            links: [[A, B], [B, C], [A, D], [D, B], [D, E], [E, C]]
            defaults: {delay: 5ms}
            tunnels: [{from: A, to: C}]
            events: [{at: 1s, fail: {router: B}}]
            """,
            $"protection.scheme={scheme}"
        ).Events;

        // Both links of the path fail with B, and they hold 10 ms of probes.
        Assert.InRange(Unexplained(events[0].Tunnels[0]), 9, 11);
    }

    [Fact]
    public void APhaseCountsTheTimeThatWasSkipped()
    {
        var events = TestLab.Run(
            "links: [[A, B]]\ntunnels: [{from: A, to: B}]\nevents: [{at: 1s, fail: {link: [A, B]}}, {at: 3600s, repair: {link: [A, B]}}]"
        ).Events;

        Assert.InRange(Unexplained(events[0].Tunnels[0]), 0, 3);
    }

    private static double Unexplained(TunnelOutcome tunnel) =>
        tunnel.Outage.TotalMilliseconds
        - new[] { tunnel.Detect, tunnel.Notify, tunnel.Switch, tunnel.LostAfter }.Sum(part => part?.TotalMilliseconds ?? 0);
}
