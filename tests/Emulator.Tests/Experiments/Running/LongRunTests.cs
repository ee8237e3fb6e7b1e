using Emulator.Experiments.Results;
using Emulator.Model;
using Emulator.Tests.Support;

namespace Emulator.Tests.Experiments.Running;

public class LongRunTests
{
    private const string Triangle = """
        links: [[A, B], [B, C], [C, A]]
        tunnels: [{name: t, from: A, to: B}]
        signalling: {refresh-interval: 1s, acknowledge: false}

        """;

    [Fact]
    public void ARunWaitsForItsLastEventToAct()
    {
        const string events = "events:\n  - {at: 1s, disturb: {drop: resv, for: 10s}}\n";

        var alone = Assert.Single(TestLab.Run(Triangle + events).Events[0].Tunnels);
        var revealed = TestLab.Run(Triangle + events + "  - {at: 40s, remove: {tunnel: t}}").Events[0].Tunnels[0];

        // The Resv state lasts for at most 5.25 s of the 10.
        Assert.True(alone.Restored);
        Assert.InRange(alone.Outage.TotalSeconds, 4.75, 20);
        Assert.Equal(revealed.Outage, alone.Outage);
    }

    [Theory]
    [InlineData("resv")]
    [InlineData("hello")]
    public void AFaultWithoutEndIsWatchedUntilTheStateHasTimedOut(string messages)
    {
        var lab = TestLab.Parse(Triangle + $"settle-timeout: 20s\nevents: [{{at: 1s, disturb: {{drop: {messages}}}}}]");

        Assert.Equal(1, Emulator.Simulation.VirtualRun.Of(lab, stop: TestContext.Current.CancellationToken).Findings.Unrestored);
    }

    [Fact]
    public void ADistantEventGivesWhatANearOneGives()
    {
        var near = TestLab.Run(Triangle + "events: [{at: 1s, fail: {link: [A, B]}}]");
        var distant = TestLab.Run(Triangle + "events: [{at: 1000h, fail: {link: [A, B]}}]");

        Assert.Equal(near.Events[0].Tunnels, distant.Events[0].Tunnels);
        Assert.InRange(distant.Duration.TotalSeconds, 7, 20);
        Assert.InRange((double)RunJson.Of(distant)["durationMs"]! - 3.6e9, 0, 10_000);
    }

    [Fact]
    public void OutagesAndCongestionLastThroughSkippedTime()
    {
        var result = TestLab.Run(
            """
            links: [[A, B], [B, C], [B, D], {ends: [A, D], capacity: 10M}]
            tunnels: [{name: cut, from: B, to: C}, {name: large, from: A, to: B, traffic: 11M}]
            signalling: {refresh-interval: 1s}
            events:
              - {at: 1s, fail: {link: [B, C]}}
              - {at: 2s, fail: {link: [A, B]}}
              - {at: 10h, repair: {link: [B, C]}}
              - {at: 20h, remove: {tunnel: large}}
            """
        );

        Assert.Equal(36_000 - 1, Assert.Single(result.Events[0].Tunnels).Outage.TotalSeconds, tolerance: 1);
        Assert.Equal((72_000 - 2) * 1e6, Assert.Single(result.Events[1].Congestion).LostBits, tolerance: 1e4);
    }

    [Fact]
    public void TimeIsNotSkippedUnderAMessageFault()
    {
        var lab = TestLab.Parse(Triangle + "faults: [{drop: hello, share: 0.01}]\nevents: [{at: 1000h, fail: {link: [A, B]}}]");

        Assert.Contains("cannot be skipped", Assert.Throws<InputException>(lab.Passes).Message);
    }
}
