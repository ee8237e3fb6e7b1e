using Emulator.Tests.Support;

namespace Emulator.Tests.Cli;

public sealed class RunCommandTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void TheFirstLabShowsPathsSavingAndOutage()
    {
        var outcome = Shell.Mplsemu("run", "labs/first-failover.yaml");

        Assert.Equal((0, ""), (outcome.ExitCode, outcome.Error));
        Assert.Matches(@"video.*A.+B.+C.+A.+E.+C", outcome.Output);
        Assert.Contains("saved", outcome.Output);
        Assert.Matches(@"video +7\.0 +7 ", outcome.Output);
        Assert.DoesNotContain('\e', outcome.Output);
    }

    [Fact]
    public void OneSeedGivesTheSameBytesInEveryFile()
    {
        var (first, again, other) = (Files("a", "1"), Files("b", "1"), Files("c", "2"));

        Assert.Superset(new HashSet<string> { "result.json", "metrics.prom", "capture.pcapng" }, first.Keys.ToHashSet());
        Assert.All(first, file => Assert.True(file.Value.AsSpan().SequenceEqual(again[file.Key]), file.Key));
        Assert.False(first["capture.pcapng"].AsSpan().SequenceEqual(other["capture.pcapng"]));

        Dictionary<string, byte[]> Files(string name, string seed)
        {
            Shell.Mplsemu(
                "run",
                "labs/networks/nsfnet.yaml",
                "--tunnels",
                "random:30",
                "--fail",
                "router:" + FirstRouter(),
                "--silent",
                "--seed",
                seed,
                "--out",
                folder[name],
                "--pcap"
            );
            return Directory.GetFiles(folder[name]).ToDictionary(path => Path.GetFileName(path), File.ReadAllBytes);
        }

        static string FirstRouter() => TestLab.Load("labs/networks/nsfnet.yaml").Network.Routers[0].Name;
    }

    [Fact]
    public void PromtoolAcceptsTheMetricsWhateverTheNames()
    {
        var lab = folder.Write(
            "odd.yaml",
            """
            links: [['a"b', 'c\d'], ['c\d', '[red]'], ['[red]', 'a"b']]
            tunnels: full-mesh
            events: [{at: 0s, fail: {link: ['a"b', '[red]']}}]
            """
        );
        Assert.Contains("[red]", Shell.Mplsemu("run", lab, "--out", folder["out"]).Output);

        var metrics = File.ReadAllText(folder["out/metrics.prom"]);
        var checkedBy = Shell.Run(Needs.Program("promtool"), ["check", "metrics"], metrics);
        Assert.All(checkedBy.Error.Split('\n', StringSplitOptions.RemoveEmptyEntries), remark =>
            Assert.EndsWith("\"bytes\" instead of \"bits\"", remark)
        );
        Assert.Contains("mplsemu_restoration_seconds_count 2", metrics);
    }

    [Fact]
    public void AMissedExpectationExitsWithOne()
    {
        var outcome = Shell.Mplsemu("run", "labs/first-failover.yaml", "--set", "expect.max-outage=10ms");

        Assert.Equal(1, outcome.ExitCode);
        Assert.Contains("at most 10ms is expected", outcome.Output);
    }

    [Theory]
    [InlineData("There is no such file", "run", "nowhere.yaml")]
    [InlineData("Did you mean 'ssr'", "run", "labs/first-failover.yaml", "--scheme", "sssr")]
    [InlineData("No link joins 'A' and 'D'", "run", "labs/first-failover.yaml", "--fail", "link:A,D")]
    [InlineData("Add --out", "run", "labs/first-failover.yaml", "--pcap")]
    [InlineData("Did you mean 'run'", "rnu")]
    public void BadInputExitsWithTwoAndSaysWhy(string message, params string[] arguments)
    {
        var outcome = Shell.Mplsemu(arguments);

        Assert.Equal((2, ""), (outcome.ExitCode, outcome.Output));
        Assert.Contains(message, outcome.Error);
        Assert.DoesNotContain("   at ", outcome.Error);
    }

    [Fact]
    public void AUsersFileIsNotReplaced()
    {
        folder.Write("result.json", "mine");

        Assert.Equal(2, Shell.Mplsemu("run", "labs/first-failover.yaml", "--out", folder.Root).ExitCode);
        Assert.Equal("mine", File.ReadAllText(Assert.Single(Directory.GetFiles(folder.Root))));
    }
}
