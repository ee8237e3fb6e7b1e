using System.Text.Json.Nodes;
using Emulator.Experiments.Outcomes;
using Emulator.Experiments.Results;
using Emulator.Simulation;
using Emulator.Simulation.Sweeping;
using Emulator.Tests.Support;

namespace Emulator.Tests.Simulation.Sweeping;

public class SweepTests
{
    [Theory]
    [InlineData(false, "links")]
    [InlineData(true, "nodes")]
    public void EachCaseEqualsASeparateRun(bool silent, string against)
    {
        var lab = TestLab.Load("labs/first-failover.yaml", new() { Tunnels = "full-mesh" }, $"protection.against={against}");
        var sweep = new Sweep(lab) { Silent = silent }.Run(TestContext.Current.CancellationToken);

        Assert.Equal(against == "links" ? 7 : 12, sweep.Cases.Count);
        Assert.Empty(sweep.AsRun.Violations);
        Assert.All(sweep.Cases, each =>
        {
            Assert.Empty(each.Overloads);
            Assert.Equal(Text((lab with { Events = [each.Outcome.Event] }).Passes().Events[0]), Text(each.Outcome));
        });

        // The outage of a tunnel whose own end failed lasts as long as the run.
        string Text(EventResult outcome) =>
            Json.Text(
                RunJson.Of(outcome with { Tunnels = [.. outcome.Tunnels.Where(tunnel => !tunnel.EndFailed)] }, lab.Network)
            );
    }

    [Fact]
    public void TwoFailuresOverloadWhatTheirBackupsShare()
    {
        var lab = TestLab.Load("labs/first-failover.yaml");
        var sweep = new Sweep(lab) { Doubles = int.MaxValue }.Run(TestContext.Current.CancellationToken);

        Assert.Equal(7 + 21, sweep.Cases.Count);
        Assert.Equal(
            ["link:A,B+link:C,D", "link:B,C+link:C,D"],
            sweep.Cases.Where(each => each.Overloads.Count > 0).Select(each => each.Outcome.Event.Target)
        );
    }

    [Fact]
    public void VariantsStandSideBySide()
    {
        var outcome = Shell.Mplsemu(
            "sweep",
            "labs/first-failover.yaml",
            "--silent",
            "--vary",
            "detection.bfd.interval=3ms,30ms",
            "--json"
        );

        var variants = JsonNode.Parse(outcome.Output)!["variants"]!.AsArray();
        Assert.Equal([true, false], variants.Select(variant => (bool)variant!["result"]!["passed"]!));
        Assert.Equal(1, outcome.ExitCode);
    }

    [Fact]
    public void TheSequenceDiagramShowsSetupAndNotification()
    {
        var lab = TestLab.Parse(TestLab.Ring + "events: [{at: 1s, fail: {link: [B, C]}}]");
        var diagram = VirtualRun.Sequence(lab, "t", TestContext.Current.CancellationToken);

        Assert.StartsWith("sequenceDiagram", diagram);
        Assert.Matches("(?s)Path.*Resv.*fail link.*Notify", diagram);
    }
}
