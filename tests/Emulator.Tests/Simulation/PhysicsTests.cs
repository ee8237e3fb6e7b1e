using Emulator.Experiments.Outcomes;
using Emulator.Router.Runtime;
using Emulator.Tests.Support;

namespace Emulator.Tests.Simulation;

/// <summary>Outages against values worked out by hand. A probe stands for 1 ms, so each may be off by that.</summary>
public class PhysicsTests
{
    private const string Line = """
        defaults: {delay: 5ms}
        links: [[A, B], [B, C], [C, D], [D, E], [A, V], [V, W], [W, X], [X, Y], [Y, E]]
        tunnels: [{name: t, from: A, to: E}]

        """;

    [Theory]
    [InlineData("A, B", 5)]
    [InlineData("B, C", 15)]
    [InlineData("C, D", 25)]
    [InlineData("D, E", 35)]
    public void CarrierOutageIsTheWayToTheFarEndOfTheLinkPlusTheWayBackFromItsNearEnd(string link, double expected)
    {
        var outcome = Fail($"link: [{link}]");

        Assert.InRange(outcome.Outage.TotalMilliseconds, expected - 1, expected + 1);
        Assert.Equal(outcome.Outage.TotalMilliseconds, outcome.LostProbes);
        Assert.Equal((true, Detector.Carrier, MoveReason.Switched), (outcome.Restored, outcome.DetectedBy, outcome.Move));
    }

    [Fact]
    public void PhasesAreTheProcessingDelaysAndTwoLinksBack()
    {
        var outcome = Fail("link: [C, D]");

        Assert.Equal(
            [0.1, 2 * 5.05, 0.1],
            new[] { outcome.Detect, outcome.Notify, outcome.Switch }.Select(phase => phase!.Value.TotalMilliseconds)
        );
    }

    [Theory]
    [InlineData(10, 3)]
    [InlineData(3.3, 3)]
    [InlineData(50, 5)]
    public void SilenceAddsBfdsDetectionTime(double interval, int multiplier)
    {
        var outcome = Fail(
            "link: [C, D], mode: silent",
            $"detection.bfd.interval={interval}ms",
            $"detection.bfd.multiplier={multiplier}"
        );

        // The last packet arrived up to one interval before the failure.
        var detect = outcome.Detect!.Value.TotalMilliseconds;
        Assert.InRange(detect, interval * (multiplier - 1), interval * multiplier);
        Assert.InRange(outcome.Outage.TotalMilliseconds, 25 + detect - 1, 25 + detect + 1.3);
        Assert.Equal(Detector.Bfd, outcome.DetectedBy);
    }

    [Fact]
    public void WithoutBfdSilenceLastsUntilTheDeadInterval()
    {
        var outcome = Fail("link: [C, D], mode: silent", "detection.bfd=false");

        Assert.InRange(outcome.Outage.TotalSeconds, 3, 4.03);
        Assert.Equal(Detector.Ospf, outcome.DetectedBy);
    }

    [Fact]
    public void HoldOffDelaysTheSwitch() =>
        Assert.InRange(Fail("link: [C, D]", "detection.hold-off=40ms").Outage.TotalMilliseconds, 64, 66);

    [Fact]
    public void AFlapWithinTheHoldOffMovesNothing()
    {
        var result = TestLab.Run(
            Line + "events: [{at: 1s, fail: {link: [C, D]}}, {at: 1.003s, repair: {link: [C, D]}}]",
            "detection.hold-off=100ms"
        );

        // Three milliseconds, and the five that were in flight.
        var outcome = Assert.Single(result.Events.SelectMany(each => each.Tunnels));
        Assert.InRange(outcome.LostProbes, 7, 9);
        Assert.Null(outcome.Move);
    }

    [Fact]
    public void SignalledActivationAddsARoundTripOfTheBackup() =>
        Assert.InRange(
            Fail("link: [C, D]", "signalling.activation=signalled").Outage.TotalMilliseconds,
            25 + 50 - 1,
            25 + 50 + 2
        );

    [Fact]
    public void WithoutABackupANewLspCostsAtLeastItsRoundTrip()
    {
        var outcome = Fail("link: [C, D]", "protection.scheme=none");

        Assert.InRange(outcome.Outage.TotalMilliseconds, 25 + 50, 200);
        Assert.Equal((true, MoveReason.Signalled), (outcome.Restored, outcome.Move));
    }

    [Theory]
    [InlineData("notify", "Notify")]
    [InlineData("path-err", "PathErr")]
    [InlineData("flooding", "Flooding")]
    public void TheHeadEndHearsAsTheLabChose(string notification, string notice)
    {
        var outcome = Fail("link: [C, D]", $"signalling.notification={notification}");

        Assert.Equal(notice, $"{outcome.NotifiedBy}");
        Assert.InRange(outcome.Outage.TotalMilliseconds, 24, 47);
    }

    [Fact]
    public void AFailureOfTheOtherDirectionLosesNothingUntilItIsNoticed()
    {
        var outcome = Fail("link: [C, D], mode: silent, from: D");

        Assert.True(outcome.Restored);
        Assert.InRange(outcome.Outage.TotalMilliseconds, 19, 26);
    }

    [Fact]
    public void ALostNotifyCostsOneRetransmission()
    {
        var result = TestLab.Run(
            Line
                + """
                faults: [{drop: notify, from: B, nth: 1}, {drop: path-err, from: B, nth: 1}]
                events: [{at: 1s, fail: {link: [C, D]}}]
                """,
            "signalling.retransmit-interval=20ms"
        );

        Assert.InRange(result.Events[0].Tunnels[0].Outage.TotalMilliseconds, 25 + 20 - 1, 25 + 20 + 1);
    }

    [Fact]
    public void DelayFollowsGeography()
    {
        var lab = TestLab.Parse("routers: {A: {lon: 0, lat: 0}, B: {lon: 9, lat: 0}}\nlinks: [[A, B]]");

        // A fortieth of the equator is 1,001 km.
        Assert.InRange(lab.Network.Links[0].Delay.TotalMicroseconds, 5000, 5010);
    }

    private static TunnelOutcome Fail(string what, params string[] settings) =>
        Assert.Single(TestLab.Run(Line + $"events: [{{at: 1s, fail: {{{what}}}}}]", settings).Events[0].Tunnels);
}
