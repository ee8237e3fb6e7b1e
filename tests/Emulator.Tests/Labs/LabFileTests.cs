using Emulator.Labs.Keys;
using Emulator.Labs.Writing;
using Emulator.Model;
using Emulator.Simulation.Checking;
using Emulator.Tests.Support;

namespace Emulator.Tests.Labs;

public class LabFileTests
{
    [Fact]
    public void AllErrorsComeAtOnceEachWithItsLineAndFix()
    {
        var problems = Assert
            .Throws<InputException>(() =>
                TestLab.Parse(
                    """
                    routers: [Paris, Lyon, Nice]
                    links:
                      - [Paris, Lyon]
                      - {ends: [Lyon, Nise], capacity: fast}
                    tunnels:
                      - {from: Paris, to: Paris}
                    protecton: {scheme: ssr}
                    events:
                      - {at: 5, fail: {router: Lyon}}
                    """
                )
            )
            .Problems;

        Assert.Equal([4, 4, 6, 7, 9], problems.Select(problem => problem.Line));
        Assert.All(problems, problem => Assert.NotEmpty(problem.Fix));
        Assert.Contains(problems, problem => problem.Fix.Contains("Did you mean 'Nice'"));
        Assert.Contains(problems, problem => problem.Fix.Contains("Did you mean 'protection'"));
    }

    [Theory]
    [InlineData("", "empty")]
    [InlineData("links: [[A, B]", "not valid YAML")]
    [InlineData("name: x", "no links")]
    [InlineData("format-version: 2", "newer")]
    [InlineData("links: [[A, B]]\nlinks: []", "given twice")]
    [InlineData("links: [{ends: [A, B], capacity: 100}]", "with its unit")]
    [InlineData("links: [[A, B]]\nevents: [{at: 1s, repair: {router: A}}]", "has not failed")]
    [InlineData("links: [[A, B], [B, C]]\ntunnels: [{from: A, to: C, path: [A, C]}]", "No link joins")]
    public void IsRefused(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => TestLab.Parse(text)).Message);

    [Fact]
    public void DeepNestingAndAliasesThatMultiplyAreRefused()
    {
        var aliases =
            "a0: &a0 [x]\n" + string.Concat(Enumerable.Range(1, 30).Select(n => $"a{n}: &a{n} [*a{n - 1}, *a{n - 1}]\n"));

        Assert.Contains("aliases expand", Assert.Throws<InputException>(() => TestLab.Parse(aliases)).Message);
        Assert.Contains("nested", Assert.Throws<InputException>(() => TestLab.Parse("links: " + new string('[', 900))).Message);
    }

    [Theory]
    [InlineData("10G")]
    [InlineData("10 Gbps")]
    [InlineData("10e9")]
    [InlineData("10000 Mbit/s")]
    [InlineData("0,01T")]
    public void RatesAreReadAsPeopleWriteThem(string text) => Assert.Equal(10_000_000_000, Units.ParseBandwidth(text));

    [Fact]
    public void NamesStayTextAndKeysTakeAnyCase()
    {
        var lab = TestLab.Parse("Links: [[NO, 1], [1, São Paulo]]\nPROTECTION: {Wait_To_Restore: 1s}");

        Assert.Equal(["NO", "1", "São Paulo"], TestLab.Parse(LabWriter.Write(lab)).Network.Routers.Select(router => router.Name));
        Assert.Equal(TimeSpan.FromSeconds(1), lab.Settings.Protection.WaitToRestore);
    }

    [Fact]
    public void AWrittenLabReadsBackTheSame()
    {
        var lab = TestLab.Parse(
            """
            routers: {A: {lon: 1.5, lat: 2, domain: west}, B: {}, "C: [x]": {}}
            links:
              - {ends: [A, B], capacity: 1.5G, srlgs: [duct], cost: {price: 2, module: 10M}}
              - {ends: [A, B], metric: 3, delay: 250us}
              - {ends: [B, "C: [x]"], cost: 3}
              - ["C: [x]", A]
            tunnels: [{from: A, to: B, path: [A, "A-B#2", B], setup-priority: 3, protection-level: 0.5}, {from: B, to: A}]
            detection: {bfd: {interval: 3.3ms}}
            """
        );

        for (var seed = 1; seed <= 30; seed++)
        {
            var scheduled = RandomSchedule.For(lab with { Seed = seed });
            var text = LabWriter.Write(scheduled);
            var read = TestLab.Parse(text);
            Assert.Equal(text, LabWriter.Write(read));
            Assert.Equal(scheduled.Tunnels, read.Tunnels);
            Assert.Equal(scheduled.Events.Select(each => (each.At, each.Kind)), read.Events.Select(each => (each.At, each.Kind)));
            Assert.Equal(
                lab.Network.Links.Select(link => (link.Cost, link.Delay)),
                read.Network.Links.Select(l => (l.Cost, l.Delay))
            );
        }
    }

    [Fact]
    public void TheReferenceListsEveryKeyWithItsDefault()
    {
        var pages = string.Concat(Directory.GetFiles(Path.Combine(Needs.Repository, "docs"), "*.md").Select(File.ReadAllText));
        var lab = TestLab.Parse("links: [[A, B]]");

        var missing = LabKeys
            .All.Where(key => !pages.Contains($"| `{key.Key}` | {key.Get(lab)} |"))
            .Select(key => $"| `{key.Key}` | {key.Get(lab)} | {key.Summary} |")
            .ToList();
        Assert.True(missing.Count == 0, $"The docs lack:\n{string.Join('\n', missing)}");
    }
}
