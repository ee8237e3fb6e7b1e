using Emulator.Experiments;
using Emulator.Experiments.Results;
using Emulator.Labs;
using Emulator.Labs.Writing;
using Emulator.Model;
using Emulator.Protection.Diagnosing;
using Emulator.Simulation;
using Emulator.Tests.Support;

namespace Emulator.Tests.Labs;

public class PlannedPathsTests
{
    private const string Links = "links: [[A, B], [B, C], [A, C], [A, D], [D, E], [E, C]]\n";

    [Fact]
    public void TheHeadEndSignalsThePlannedBackupAndNotItsOwnChoice()
    {
        var result = TestLab.Run(Links + "tunnels: [{from: A, to: C, planned: {working: [A, B, C], backup: [A, D, E, C]}}]");

        var placement = result.Settled.Plan.Placements[0];
        Assert.Equal(("ABC", "ADEC"), (result.Spell(placement.Working), result.Spell(placement.Backup)));
    }

    [Theory]
    [InlineData("[A, C]", "The plan gives it no backup.")]
    [InlineData("none", "It is blocked: the plan gives it no path.")]
    public void WhatThePlanLeavesOutIsNotBlamedOnCapacity(string working, string reason)
    {
        var plan = TestLab
            .Run(Links + $"tunnels: [{{from: A, to: C, planned: {{working: {working}, backup: none}} }}]")
            .Settled.Plan;

        Assert.Equal(reason, plan.UnprotectedBecause(plan.Placements[0]));
    }

    [Fact]
    public void AWrittenLabKeepsItsSolversPlanAndRunsAlike()
    {
        var stop = TestContext.Current.CancellationToken;
        var planned = TestLab
            .Parse(
                Links
                    + """
                    defaults: {capacity: 10M}
                    tunnels:
                      - {from: A, to: C, bandwidth: 4M}
                      - {from: B, to: C, bandwidth: 4M}
                      - {from: D, to: B, protected: false}
                      - {from: D, to: E, bandwidth: 11M}
                    protection: {scheme: ssr-plus}
                    events: [{at: 1s, fail: {link: [A, C]}}]
                    """
            )
            .ForRouters(stop: stop);
        var replayed = TestLab.Parse(LabWriter.Write(planned));

        Assert.False(replayed.NeedsPlan());
        Assert.Equal(planned.Tunnels, replayed.Tunnels);
        Assert.Equal(Document(planned), Document(replayed));

        string Document(Lab lab) => Json.Text(RunJson.Of(VirtualRun.Of(lab, stop: stop)));
    }

    [Theory]
    [InlineData("path: [A, C], planned: {working: [A, C], backup: none}", "both 'path' and 'planned'")]
    [InlineData("planned: {working: none, backup: [A, C]}", "needs a working path")]
    [InlineData("planned: {working: [A, C], backup: [A, C]}", "is the working path")]
    [InlineData("planned: {working: [A, C]}", "needs 'backup'")]
    [InlineData("planned: [A, C]", "must be a map")]
    public void ABadPlanIsNamed(string keys, string cause)
    {
        var bad = Assert.Throws<InputException>(() => TestLab.Parse($"{Links}tunnels: [{{from: A, to: C, {keys}}}]"));

        Assert.Contains(cause, Assert.Single(bad.Problems).Cause);
    }
}
