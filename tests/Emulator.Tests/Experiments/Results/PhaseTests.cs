using Emulator.Experiments.Outcomes;
using Emulator.Tests.Support;

namespace Emulator.Tests.Experiments.Results;

/// <summary>An outage is its phases, what was lost after them, and the packets that were on their way.</summary>
[Collection(nameof(WholeProcess))]
public class PhaseTests
{
    [Fact]
    public async Task AMicroLoopIsLostAfterTheRepair()
    {
        using var screen = new Screen();

        await screen.MplsemuAsync("run", Path.Combine(Needs.Repository, "labs", "lessons", "12-micro-loops.yaml"));

        // Only the two probes that met the failure itself were sent before the switch.
        var words = string.Join(' ', screen.Text.Split([' ', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries));
        Assert.Contains("video 535.0 535 0.1 0.0 0.1 533.0 ", words);
        Assert.Contains("The switch was not the end of the loss: video lost 533.0 ms after it.", words);
    }

    [Theory]
    [InlineData("none", false)]
    [InlineData("ssr", false)]
    [InlineData("spm", false)]
    [InlineData("bypass", true)]
    public void NoMoreIsLeftUnexplainedThanWasOnItsWay(string scheme, bool switchesTowardsTheFailure)
    {
        var events = TestLab
            .Run(
                """
                links: [[A, B], [B, C], [A, D], [D, B], [D, E], [E, C]]
                defaults: {delay: 5ms}
                tunnels: [{from: A, to: C}]
                events: [{at: 1s, fail: {router: B}}]
                """,
                $"protection.scheme={scheme}"
            )
            .Events;

        // Both links of the path fail with B, and they hold 10 ms of probes.
        Assert.InRange(Unexplained(events[0].Tunnels[0]), 9, 11);
        Assert.Equal(switchesTowardsTheFailure, events[0].Tunnels[0].LostAfter > TimeSpan.Zero);
    }

    [Fact]
    public void APhaseCountsTheTimeThatWasSkipped()
    {
        var events = TestLab
            .Run(
                "links: [[A, B]]\ntunnels: [{from: A, to: B}]\nevents: [{at: 1s, fail: {link: [A, B]}}, {at: 3600s, repair: {link: [A, B]}}]",
                "signalling.refresh-interval=1s"
            )
            .Events;

        Assert.InRange(Unexplained(events[0].Tunnels[0]), 0, 3);
    }

    private static double Unexplained(TunnelOutcome tunnel) =>
        tunnel.Outage.TotalMilliseconds
        - new[] { tunnel.Detect, tunnel.Notify, tunnel.Switch, tunnel.LostAfter }.Sum(part => part?.TotalMilliseconds ?? 0);
}
