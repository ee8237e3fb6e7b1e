using Emulator.Experiments;
using Emulator.Labs.Writing;
using Emulator.Model;
using Emulator.Tests.Support;

namespace Emulator.Tests.Labs.Reading;

public class LinkValuesTests
{
    private const string BothWays = """
        tunnels: [{name: out, from: A, to: C, bandwidth: 10M}, {name: back, from: C, to: A, bandwidth: 10M}]

        """;

    private static string Triangle(string direct) =>
        $$"""
            defaults: {capacity: 100M}
            links: [[A, B], [B, C], {ends: [A, C], {{direct}}}]
            {{BothWays}}
            """;

    [Theory]
    [InlineData("reverse: {metric: 30}", "ssr", "AC", "CBA")]
    [InlineData("reverse: {metric: 30}", "ssp", "AC", "CBA")]
    [InlineData("reverse: {metric: 30}", "spm", "AC", "CBA")]
    [InlineData("reverse: {metric: 30}", "segments", "AC", "CBA")]
    [InlineData("reverse: {capacity: 5M}", "ssr", "AC", "CBA")]
    [InlineData("reservable: 5%, reverse: {reservable: 10M}", "none", "ABC", "CA")]
    [InlineData("te-metric: 4000000000", "bypass", "ABC", "CBA")]
    [InlineData("te-metric: 4000000000", "ssp", "AC", "CA")]
    [InlineData("metric: 50, te-metric: 1", "ssp", "ABC", "CBA")]
    [InlineData("te: false", "ssr", "ABC", "CBA")]
    [InlineData("te: false", "spm", "ABC", "CBA")]
    [InlineData("te: false", "segments", "ABC", "CBA")]
    [InlineData("te: false", "bypass", "ABC", "CBA")]
    [InlineData("te: false", "ecmp", "AC", "CA")]
    public void PlannerAndRoutersGoByEachDirection(string direct, string scheme, string there, string back)
    {
        var run = TestLab.Run(Triangle(direct), $"protection.scheme={scheme}");

        foreach (var plan in new[] { run.Settled.Plan, run.Lab.Plan(TestContext.Current.CancellationToken) })
        {
            Assert.Equal([there, back], plan.Placements.Select(each => run.Spell(each.LoadSharing?.Paths[0] ?? each.Working)));
        }
    }

    [Fact]
    public void IpRoutesReachARouterThatHasNoLinkWithTrafficEngineering()
    {
        var run = TestLab.Run("links: [[A, B], {ends: [B, C], te: false}]\ntunnels: [{from: A, to: C}]", "protection.scheme=ssp");

        Assert.Equal("ABC", run.Spell(run.Settled.Plan.Placements[0].Working));
    }

    [Fact]
    public void ALinkDetectsWithItsOwnTimers()
    {
        var run = TestLab.Run(Triangle("bfd: {interval: 100ms}") + "events: [{at: 1s, fail: {link: [A, C], mode: silent}}]");

        Assert.All(run.Events[0].Tunnels, tunnel => Assert.InRange(tunnel.Outage.TotalMilliseconds, 200, 310));
    }

    [Fact]
    public void WhatIsWrittenReadsBackTheSame()
    {
        var lab = TestLab.Parse(
            Triangle(
                "te-metric: 7, affinities: [gold], reservable: 80%, bfd: false, reverse: {capacity: unlimited, delay: 3ms, affinities: []}"
            )
        );
        var again = TestLab.Parse(LabWriter.Write(lab));

        Assert.Equal((80_000_000, null), (again.Network.ReservableOf(4), again.Network.ReservableOf(5)));
        Assert.All([4, 5], arc => Assert.True(lab.Network.DirectionOf(arc).IsLike(again.Network.DirectionOf(arc))));
        Assert.False(again.Network.Links[2].Bfd!.Enabled);
    }

    [Theory]
    [InlineData("te: false, te-metric: 5", "no meaning")]
    [InlineData("reservable: 0", "te: false")]
    [InlineData("reverse: {srlgs: [x]}", "no key 'srlgs'")]
    [InlineData("te-metric: 4294967296", "4294967295")]
    public void BadValuesAreRefused(string direct, string said) =>
        Assert.Contains(said, Assert.Throws<InputException>(() => TestLab.Parse(Triangle(direct))).Message);
}
