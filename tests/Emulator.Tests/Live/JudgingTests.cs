using Emulator.Daemon.Monitoring;
using Emulator.Experiments.Outcomes;
using Emulator.Experiments.Results;
using Emulator.Labs;
using Emulator.Live.Layout;
using Emulator.Live.Machine;
using Emulator.Live.Pacing;
using Emulator.Live.Running;
using Emulator.Model;
using Emulator.Router.Runtime;
using Emulator.Tests.Support;

namespace Emulator.Tests.Live;

/// <summary>What live labs conclude from times, with the times given.</summary>
public sealed class JudgingTests
{
    private static readonly Lab Line = TestLab.Parse(
        """
        links: [[A, B], [B, C], [C, D]]
        tunnels: [{name: t, from: A, to: D}]
        events: [{at: 5s, fail: {link: [B, C]}}]
        """
    );

    /// <summary>The failure comes at 5,000 ms, and the head-end has switched at 5,010.</summary>
    [Theory]
    [InlineData(1, 5008, 5, "waited 5 ms for a processor")]
    [InlineData(0, 5020, 14, "waited 4 ms for a processor")]
    [InlineData(1, 5008, 1, null)]
    [InlineData(1, 5000, 50, null)]
    [InlineData(1, 5060, 50, null)]
    [InlineData(2, 5008, 5, null)]
    public void Only_a_holdup_between_the_failure_and_the_switch_and_on_their_way_is_a_caveat(
        int router,
        int until,
        int length,
        string? words
    )
    {
        var caveats = Judge(effects => effects.Note(router, new Holdup(HoldupCause.RunQueue, Ms(until), Ms(length))));

        Assert.Equal(words is null ? 0 : 1, caveats.Count);
        Assert.All(caveats, caveat => Assert.Contains(words!, caveat.Sentence, StringComparison.Ordinal));
    }

    [Fact]
    public void Routers_that_wait_at_the_same_time_count_once()
    {
        var caveats = Judge(effects =>
        {
            effects.Note(0, new Holdup(HoldupCause.LateTimer, Ms(5004), Ms(3)));
            effects.Note(1, new Holdup(HoldupCause.LateTimer, Ms(5005), Ms(3)));
        });

        Assert.Equal(Ms(4), Assert.Single(caveats).Shift);
    }

    [Fact]
    public void Dropped_frames_a_late_carrier_and_a_false_alarm_are_caveats()
    {
        Assert.Equal(
            "dropped",
            Assert.Single(Judge(effects => effects.Note(2, new(HoldupCause.DroppedData, Ms(5100), Ms(100))))).Cause
        );
        Assert.Empty(Judge(effects => effects.Note(2, new(HoldupCause.DroppedControl, Ms(5100), Ms(100)))));
        Assert.Equal("carrier", Assert.Single(Judge(_ => { }, detect: 6)).Cause);
        Assert.Equal(
            "false-alarm",
            Assert.Single(Judge(effects => effects.Hear(Ms(5100), 0, new AdjacencyDown(0, default, Detector.Bfd)))).Cause
        );
        Assert.Empty(Judge(effects => effects.Hear(Ms(5001), 1, new AdjacencyDown(1, default, Detector.Carrier))));
    }

    [Fact]
    public void A_lab_that_is_too_large_is_told_of_pacing()
    {
        var cost239 = new Blueprint(TestLab.Cost239(), Extras.None);

        Assert.Null(Sizing.Warning(cost239, cores: 2, isNative: true));
        Assert.Contains("--paced", Sizing.Warning(cost239, cores: 1, isNative: true), StringComparison.Ordinal);
        Assert.Contains(
            "BFD alone",
            Sizing.Warning(new(TestLab.Cost239("detection.bfd.interval=1ms"), Extras.None), 2, true),
            StringComparison.Ordinal
        );
        Assert.Null(Sizing.Warning(new(cost239.Lab, Extras.None with { Paced = true }), cores: 1, isNative: false));
    }

    [Fact]
    public void A_paced_clock_makes_good_a_short_lag_and_slips_by_the_rest_of_a_long_one()
    {
        var clock = new PacedClock();
        clock.Align(now: Ms(1000), time: Ms(0));

        Assert.Equal(TimeSpan.Zero, clock.Check(now: Ms(1050), due: Ms(1000)));
        Assert.Equal(Ms(300), clock.Check(now: Ms(1300) + PacedClock.MostLag, due: Ms(1000)));
        Assert.Equal(Ms(1300), clock.When(Ms(0)));
        Assert.Equal(PacedClock.MostLag, clock.Lag);
    }

    [Theory]
    [InlineData(3.5, 6)]
    [InlineData(8, 60)]
    public void Calibration_finds_costs_under_which_virtual_time_loses_as_much(double few, double many)
    {
        var stop = TestContext.Current.CancellationToken;
        var control = TimeSpan.FromMicroseconds(80);

        var processing = Calibration.Fit(new(10, Ms(few), control, control, []), new(200, Ms(many), control, control, []), stop);

        Assert.Equal(few, Calibration.Predict(10, processing, stop).TotalMilliseconds, tolerance: 0.5);
        Assert.Equal(many, Calibration.Predict(200, processing, stop).TotalMilliseconds, tolerance: 0.5);
    }

    [Fact]
    public void A_sample_has_the_first_and_the_last_tunnel_and_the_result_lists_no_other()
    {
        var result = Calibration.Ring(10).Passes();

        Assert.Equal(["t1", "t10"], result.Events[0].Tunnels.Select(tunnel => tunnel.Name));
        Assert.Equal(8, (int)RunJson.Of(result)["unprobed"]!);
    }

    private static TimeSpan Ms(double count) => TimeSpan.FromMilliseconds(count);

    private static List<Caveat> Judge(Action<MachineEffects> happen, int detect = 1)
    {
        var effects = new MachineEffects(Line, []);
        effects.Hear(Ms(1), 0, new TrafficMoved("t", Addressing.Hops(new Route([0, 2, 4])), MoveReason.Signalled));
        effects.LinkIs(1, Ms(5000), isWhole: false);
        happen(effects);
        var outcome = new TunnelOutcome("t")
        {
            Restored = true,
            LostProbes = 10,
            Outage = Ms(10),
            Detect = Ms(detect),
            Notify = Ms(9 - detect),
            Switch = Ms(1),
            NotifiedBy = Notice.Notify,
        };
        return [.. effects.Caveats([(Ms(5000), new EventResult(Line.Events[0], [outcome]))])];
    }
}
