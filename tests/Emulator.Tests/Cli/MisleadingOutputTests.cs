using System.Text.Json.Nodes;
using Emulator.Model;
using Emulator.Protection.Diagnosing;
using Emulator.Simulation;
using Emulator.Simulation.Loads;
using Emulator.Tests.Support;

namespace Emulator.Tests.Cli;

/// <summary>Where there is no figure or no reason yet, the output says so, and does not make one up.</summary>
public class MisleadingOutputTests
{
    [Theory]
    [InlineData("ssr")]
    [InlineData("bypass")]
    public void AnUnsettledRunDoesNotBlameTheCapacity(string scheme)
    {
        var lab = TestLab.Parse(TestLab.Ring, "settle-timeout=50ms", $"protection.scheme={scheme}");

        var plan = VirtualRun.Of(lab, stop: TestContext.Current.CancellationToken).Settled.Plan;

        Assert.Contains("the routers have not settled", plan.UnprotectedBecause(plan.Placements[0]));
    }

    [Fact]
    public void IpRoutingSaysThatItIgnoresTheLevelAndSegmentsHonourIt()
    {
        using var folder = new TempFolder();
        var lab = folder.Write("lab.yaml", TestLab.Ring.Replace("10M}", "10M, protection-level: 0.5}"));

        var outcome = Shell.Mplsemu("plan", lab, "--scheme", "segments", "--json");

        var plan = JsonNode.Parse(outcome.Output)!;
        Assert.Contains("ignores 'protection-level'", Shell.Mplsemu("plan", lab, "--scheme", "ssp").Error);
        Assert.Equal(5, (double)plan["tunnels"]![0]!["backupBandwidth"]!);
        Assert.Equal(15, (double)plan["totals"]!["spareWithoutSharing"]!);
    }

    [Fact]
    public void ACsvFileWithoutAHeaderIsToldOfOne() =>
        Assert.Contains("header", Assert.Throws<InputException>(() => TestLab.Parse("A,B,10G\nB,C,1G\n")).Problems[0].Fix);

    [Fact]
    public void IpRoutingSaysThatItIgnoresPaths() =>
        Assert.Contains("ignores 'path'", Shell.Mplsemu("validate", "labs/first-failover.yaml", "--scheme", "ssp").Error);

    [Fact]
    public void WhatIsNotRunOrNotRestoredHasNoOutage()
    {
        using var folder = new TempFolder();
        var lab = folder.Write("lab.yaml", "links: [[A, B]]\ntunnels: [{from: A, to: B}]");

        var compared = Shell.Mplsemu("compare", lab, "--schemes", "spm,route-and-map", "--run", "--json");
        var swept = Shell.Mplsemu("sweep", lab);

        Assert.Equal(0, compared.ExitCode);
        Assert.Equal(2, compared.Output.Split("\"worstOutageMs\": null").Length - 1);
        Assert.Matches(@"link:A,B .* +1 +1 +down", swept.Output);
        Assert.DoesNotContain("Median", swept.Output);
    }

    [Fact]
    public void ALoadThatLeavesATunnelOutHasNoRelativeBackup() =>
        Assert.All(
            new LoadStudy(TestLab.Parse(TestLab.Ring.Replace("10M}", "500M}")))
                .Run(TestContext.Current.CancellationToken)
                .Classes(),
            summary => Assert.Null(summary.RelativeBackup)
        );
}
