using Emulator.Tests.Support;
using Mplsemu;

namespace Emulator.Tests.Api;

public class ApiTests
{
    private const string ThreeWays = """
        links: [[A, B], [A, C], [C, B], [D, A], [D, E], [B, E]]
        tunnels: [{name: t, from: A, to: B}]
        """;

    private static CancellationToken Stop => TestContext.Current.CancellationToken;

    [Fact]
    public void ThePlannerAndTheRoutersBothAskAnOwnScheme()
    {
        var lab = Lab.Parse(ThreeWays)
            .WithFailure("link:A,B")
            .WithScheme(new Scheme(question => question.Cheapest(arc => arc.To == "C" ? double.PositiveInfinity : 1)));
        var run = lab.Run(Stop);

        Assert.Equal(["D-A", "D-E", "B-E"], lab.Plan(Stop).Tunnels[0].Backup);
        Assert.Equal(["D-A", "D-E", "B-E"], run.Settled.Tunnels[0].Backup);
        Assert.Equal(("mine", 3_000_000), (run.Settled.Scheme, run.Settled.Spare));
        Assert.True(Assert.Single(run.Outages) is { Tunnel: "t", Target: "link:A,B", Restored: true, LostProbes: > 0 });
        Shell.CheckPlan(run.ToJson());
    }

    [Fact]
    public void WhatOneRouterTellsAnOwnSchemeReachesNoOther()
    {
        List<string> remembered = [];
        var lab = Lab.Parse(ThreeWays).WithTunnels("full-mesh").WithScheme(new Remembering(remembered.Add));
        lab.Plan(Stop);
        Assert.Contains(remembered, heads => heads.Length > 1);

        remembered.Clear();
        lab.Run(Stop);

        Assert.Equal(["A", "B", "C", "D", "E"], remembered.Distinct().Order());
    }

    [Fact]
    public void ABackupThatIsNoPathIsRefused()
    {
        var lab = Lab.Parse(ThreeWays).WithScheme(new Scheme(question => question.Working));

        Assert.Contains("no loop-free path", Assert.Throws<InvalidOperationException>(() => lab.Plan(Stop)).Message);
    }

    [Fact]
    public void BadInputNamesItsCause() =>
        Assert.Contains("Did you mean 'seed'", Assert.Throws<LabException>(() => Lab.Parse(ThreeWays).With("sead", "1")).Message);

    [Fact]
    public void ACounterexampleIsALabThatFails()
    {
        var lab = Lab.Parse(ThreeWays).WithTunnels("full-mesh").With("signalling.make-before-break", "false");

        Assert.False(Lab.Parse(lab.FindCounterexample(seeds: 5, Stop)!).Run(Stop).Passed);
    }

    [Fact]
    public void TheExampleSweepsBothSchemes()
    {
        var outcome = Shell.Run(
            Needs.Program("dotnet"),
            [Path.Combine(AppContext.BaseDirectory, "CustomScheme.dll"), "labs/first-failover.yaml"]
        );

        Assert.Equal(0, outcome.ExitCode);
        Assert.Matches("(?s)^ssr: .*share-but-stay-short: ", outcome.Output);
    }

    private sealed class Remembering(Action<string> report) : IBackupScheme
    {
        private readonly SortedSet<string> heads = [];

        public string Name => "remembering";

        public IReadOnlyList<ArcState>? Choose(BackupQuestion question)
        {
            heads.Add(question.Working[0].From);
            report(string.Concat(heads));
            return question.Cheapest(_ => 1);
        }
    }

    private sealed record Scheme(Func<BackupQuestion, IReadOnlyList<ArcState>?> Answer) : IBackupScheme
    {
        public string Name => "mine";

        public IReadOnlyList<ArcState>? Choose(BackupQuestion question) => Answer(question);
    }
}
