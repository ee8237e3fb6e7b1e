using System.Text.Json.Nodes;
using Emulator.Experiments;
using Emulator.Experiments.Results;
using Emulator.Labs.Reading;
using Emulator.Protection.Diagnosing;
using Emulator.Tests.Support;

namespace Emulator.Tests.Simulation;

public class PublicNetworkTests
{
    [Fact]
    public void Germany50SettlesNearThePlanAndFailsOver()
    {
        var path = Needs.Shared("data/sndlib/germany50.txt");
        var outcome = Shell.Mplsemu("run", path, "--fail", "link:Frankfurt,Giessen", "--json");
        var run = JsonNode.Parse(outcome.Output)!;

        Assert.Equal(0, outcome.ExitCode);
        Shell.CheckPlan(outcome.Output);
        Assert.Equal(662, run["settled"]!["tunnels"]!.AsArray().Count(tunnel => tunnel!["unprotectedBecause"] is null));
        var hit = run["events"]![0]!["tunnels"]!.AsArray();
        Assert.NotEmpty(hit);
        Assert.All(hit, tunnel => Assert.True((bool)tunnel!["restored"]! && (double)tunnel["outageMs"]! < 50));
        var planned = TestLab.Load(path).Plan(TestContext.Current.CancellationToken).Cost;
        Assert.InRange((double)run["settled"]!["totals"]!["spare"]!, 0, 1.06 * planned);
    }

    [Theory]
    [InlineData("polska", "links", "link:Gdansk,Warsaw")]
    [InlineData("polska", "nodes", "router:Warsaw")]
    [InlineData("nobel-eu", "links", "link:Berlin,Hamburg")]
    [InlineData("nobel-eu", "nodes", "router:Berlin")]
    [InlineData("abilene", "links", "link:DNVRng,KSCYng")]
    [InlineData("abilene", "nodes", "router:KSCYng")]
    public void SettlesAndFailsOver(string network, string against, string failure)
    {
        var result = TestLab
            .Load(
                Needs.Shared($"data/sndlib/{network}.txt"),
                new LabOverrides { Fail = [failure] },
                $"protection.against={against}",
                "expect.max-outage=50ms",
                "expect.min-outage=1ms"
            )
            .Passes();

        Shell.CheckPlan(Json.Text(RunJson.Of(result)));
        var reasons = result.Settled.Plan.Placements.Select(result.Settled.Plan.UnprotectedBecause).OfType<string>().ToList();

        // ATLAM5 hangs on ATLAng alone, and has a tunnel to and from each of the other eleven routers.
        Assert.Equal(network == "abilene" ? 22 : 0, reasons.Count);
        Assert.All(reasons, reason => Assert.Contains("link ATLAng-ATLAM5", reason));
        Assert.Equal(
            network == "abilene" && against == "nodes" ? 20 : 0,
            reasons.Count(reason => reason.Contains("router ATLAng"))
        );
    }
}
