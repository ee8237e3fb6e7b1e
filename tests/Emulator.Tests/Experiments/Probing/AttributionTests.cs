using Emulator.Tests.Support;

namespace Emulator.Tests.Experiments.Probing;

/// <summary>Which event a result lays an outage or a move to, and what it makes of the routers' bookings.</summary>
public class AttributionTests
{
    [Theory]
    [InlineData("[C, B]")]
    [InlineData("B-C")]
    public void ARepairEndsAFailureHoweverItNamesTheLink(string link)
    {
        var result = TestLab.Run(
            TestLab.Ring
                + $$$"""
                events:
                  - {at: 1s, fail: {link: [B, C]}}
                  - {at: 2s, repair: {link: {{{link}}}}}
                  - {at: 10s, fail: {link: [B, C]}}
                """,
            "detection.bfd=false"
        );

        Assert.Equal(["ADEC", "ABC", "ADEC"], result.Events.Select(each => result.Spell(Assert.Single(each.Tunnels).Path)));
        Assert.Equal(result.Events[0].Tunnels[0].Outage, result.Events[2].Tunnels[0].Outage);
    }

    [Fact]
    public void AnOutageThatALaterEventEndsNamesTheNewPath()
    {
        var result = TestLab.Run(
            """
            defaults: {capacity: 10M}
            links: [[A, C], [A, B], [B, C]]
            tunnels:
              - {name: low, from: A, to: C, bandwidth: 10M}
              - {name: other, from: B, to: C, bandwidth: 10M, setup-priority: 0}
            events:
              - {at: 1s, add: {name: high, from: A, to: C, bandwidth: 10M, setup-priority: 0}}
              - {at: 2s, remove: {tunnel: other}}
            """,
            "protection.scheme=none",
            "detection.bfd=false"
        );

        var preempted = result.Events[0].Tunnels.Single(tunnel => tunnel.Name == "low");
        Assert.Equal((true, "ABC"), (preempted.Restored, result.Spell(preempted.Path)));
    }

    [Fact]
    public void TheRoundingOfRsvpsFloatsIsNoSaving()
    {
        var plan = TestLab
            .Run(
                """
                links: [[A, C], [A, B], [B, C]]
                tunnels: [{from: A, to: C, bandwidth: 100G}]
                expect: {min-spare: 200G, max-spare: 200G}
                """
            )
            .Settled.Plan;

        Assert.False(plan.HasLessSpareThan(plan.UnsharedSpare));
        Assert.True(plan.HasLessSpareThan(plan.UnsharedSpare + 1_000_000));
    }
}
