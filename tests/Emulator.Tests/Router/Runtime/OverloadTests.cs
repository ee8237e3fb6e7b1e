using Emulator.Experiments;
using Emulator.Simulation.Checking;
using Emulator.Tests.Support;

namespace Emulator.Tests.Router.Runtime;

/// <summary>Routers whose queues overflow, and what random schedules have found in them.</summary>
public class OverloadTests
{
    [Theory]
    [InlineData("ssr")]
    [InlineData("spm")]
    [InlineData("bypass")]
    [InlineData("detour")]
    [InlineData("segments")]
    [InlineData("ssp")]
    [InlineData("ti-lfa")]
    public void TheInvariantsHoldThoughFramesAreDropped(string scheme)
    {
        var lab = TestLab
            .Load("labs/overload.yaml", null, $"protection.scheme={scheme}")
            .ForRouters(stop: TestContext.Current.CancellationToken);

        var result = Check.Run(lab, seeds: 4, shrink: false, stop: TestContext.Current.CancellationToken);

        Assert.Empty(result.Failed.SelectMany(seed => seed.Violations));
        Assert.All(result.Seeds, seed => Assert.True(seed.Findings.QueueDrops > 0));
    }

    [Fact]
    public void AFloodOfFramesDoesNotStarveSpf()
    {
        // B learns first that C is gone, and answers each probe with ICMP, as fast as A can serve it. Only A's SPF ends that.
        var result = TestLab.Run(
            """
            links: [[A, B], [B, C]]
            tunnels: [{name: t, from: A, to: C}]
            protection: {scheme: ssp}
            processing: {model: queued, routers: {A: {control: 2ms}}}
            settle-timeout: 20s
            events: [{at: 1s, fail: {link: [B, C]}}]
            """
        );

        Assert.InRange(result.Control.ToDictionary()[Emulator.Router.Runtime.ControlProtocol.Icmp].Messages, 1, 100);
    }

    [Fact]
    public void ALateCopyOfTheMastersOpeningPacketLeavesTheAdjacencyAlone()
    {
        var (run, _) = TestLab
            .Parse(
                """
                links: [[A, B]]
                events:
                  - {at: 1s, fail: {link: [A, B]}}
                  - {at: 2s, disturb: {duplicate: database-description, from: B, by: 80ms, for: 1s}}
                  - {at: 2s, repair: {link: [A, B]}}
                """
            )
            .Settled();

        Assert.Empty(run.Finish(run.Session.Lab.Events).Violations);

        // Each end lost its neighbour once, and gained it once.
        Assert.Equal(4, run.Session.AdjacencyChanges.Count);
    }
}
