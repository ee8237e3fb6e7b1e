using System.Text.Json.Nodes;
using Emulator.Experiments;
using Emulator.Experiments.Results;
using Emulator.Experiments.Running;
using Emulator.Model;
using Emulator.Simulation.Loads;
using Emulator.Tests.Router.Recovery.Multipath;
using Emulator.Tests.Support;

namespace Emulator.Tests.Simulation.Loads;

public class LoadTests
{
    private static CancellationToken Stop => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData("ssp", "given")]
    [InlineData("ecmp", "given")]
    [InlineData("ecmp", "optimised")]
    [InlineData("ispm", "given")]
    [InlineData("fspm", "given")]
    public void TheRoutersTablesGiveThePlannedPeaks(string scheme, string weights)
    {
        var lab = TestLab.Parse(
            MultipathRouterTests.Mesh,
            $"protection.scheme={scheme}",
            $"protection.options.weights={weights}"
        );
        var plan = lab.Plan(Stop);

        var cases = new LoadStudy(lab.Following(plan)) { After = TimeSpan.FromMilliseconds(100) }
            .Run(Stop)
            .Cases;

        Assert.All(plan.Working.Index(), arc =>
        {
            Assert.Equal(arc.Item, cases[0].Loads[arc.Index], tolerance: 5000);
            Assert.Equal(arc.Item + plan.Spare[arc.Index], cases.Max(each => each.Loads[arc.Index]), tolerance: 5000);
        });
    }

    [Fact]
    public void DoubleFailuresLoseWhatCanBeCountedByHand()
    {
        const string lab = """
            links: [[S, A], [A, T], [S, B], [B, T], [S, C], [C, T]]
            tunnels: [{name: t, from: S, to: T, bandwidth: 60M}]
            protection: {scheme: spm, against: nodes, options: {splits: plain}}
            """;

        var classes = new LoadStudy(TestLab.Parse(lab)) { Doubles = int.MaxValue }
            .Run(Stop)
            .Classes()
            .ToDictionary(row => row.Class);

        // Links get 30 Mbit/s. Twelve of the 15 pairs of links leave one path, as do three of the 10 pairs of routers.
        Assert.Equal((15, 12), (classes[LoadClass.LinkLink].Cases, classes[LoadClass.LinkLink].Overloading));
        Assert.Equal(12 * 0.5 / 15, classes[LoadClass.LinkLink].Lost.Overload, 6);
        Assert.Equal(new TrafficLoss(0.15, 0.7, 0), classes[LoadClass.RouterRouter].Lost);
        Assert.Equal(
            [0.5, 2],
            new[] { LoadClass.Single, LoadClass.RouterRouter }.Select(kind => classes[kind].RelativeBackup!.Value)
        );
    }

    [Theory]
    [InlineData("ssr", 6)]
    [InlineData("bypass", 7)]
    public void OrdinaryTunnelsAreWalkedTooAndAPartitionIsCauseC(string scheme, int cut)
    {
        var lab = TestLab.Parse(TestLab.Ring, $"protection.scheme={scheme}");

        var cases = new LoadStudy(lab) { Doubles = int.MaxValue, After = TimeSpan.FromMilliseconds(4) }
            .Run(Stop)
            .Cases;

        Assert.All(cases.Where(each => each.Class <= LoadClass.Single), each => Assert.Equal(0, each.Loss.Total));

        // Six pairs of links split the ring. A bypass round A-B also ends at B, from where B-C is gone.
        Assert.Equal(cut, cases.Count(each => each.Class == LoadClass.LinkLink && each.Loss.NoPath == 10 * Units.Mega));
    }

    [Fact]
    public void CompareSetsCapacityAgainstMeasuredOutage()
    {
        using var folder = new TempFolder();

        var outcome = Shell.Mplsemu(
            "compare",
            "labs/multipath.yaml",
            "--schemes",
            "ssp,spm,ispm:paths=2",
            "--run",
            "--json",
            "--out",
            folder["out"]
        );

        var rows = JsonNode.Parse(outcome.Output)!["schemes"]!.AsArray().ToDictionary(row => (string)row!["scheme"]!);
        Assert.InRange((double)rows["ssp"]!["worstOutageMs"]!, 50, 80);
        Assert.InRange((double)rows["spm"]!["worstOutageMs"]!, 1, 12);
        Assert.Equal(1, (double)rows["ispm:paths=2"]!["relativeBackup"]!);

        // Rerouting puts 70 Mbit/s on the 80 of the middle way, and the multipath fills no link more than half.
        Assert.Equal((70.0 / 80 / 0.5) - 1, (double)rows["spm"]!["capacityGain"]!, 4);
        Assert.Contains("ispm:paths=2", File.ReadAllText(Path.Combine(folder["out"], "restoration.svg")));
    }
}
