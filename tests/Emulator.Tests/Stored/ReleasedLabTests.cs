using System.Text.Json.Nodes;
using Emulator.Tests.Support;

namespace Emulator.Tests.Stored;

/// <summary>The labs of the release open whole, and meet what they expect.</summary>
public sealed class ReleasedLabTests
{
    private static readonly string Labs = Release.PathOf("labs");

    public static TheoryData<string> All =>
        [
            .. Directory
                .GetFiles(Labs, "*.yaml", SearchOption.AllDirectories)
                .Select(file => Path.GetRelativePath(Labs, file).Replace('\\', '/')),
        ];

    [Theory]
    [MemberData(nameof(All))]
    public void A_lab_opens_and_meets_its_expectations(string name)
    {
        var file = Path.Combine(Labs, name);
        var expects = File.ReadAllText(file).Contains("expect:", StringComparison.Ordinal);
        var outcome = Shell.Mplsemu(expects ? "run" : "validate", file, "--json");
        Assert.True(outcome.ExitCode == 0, outcome.Error + outcome.Output);

        var result = JsonNode.Parse(outcome.Output)!;
        var size = expects
            ? $"{Count(result["settled"]!["links"])} links, {Count(result["settled"]!["tunnels"])} tunnels, {Count(result["events"])} events"
            : $"{result["links"]} links, {result["tunnels"]} tunnels";
        Release.Keeps("labs.txt", name, [size]);

        static int Count(JsonNode? list) => list!.AsArray().Count;
    }

    /// <summary>Each tunnel's row keeps its words and figures in their order, though columns may be added.</summary>
    [Fact]
    public void The_first_command_of_the_README_runs_as_before()
    {
        const string Command = "run labs/first-failover.yaml";
        Assert.EndsWith(
            $"--project src/Emulator.Cli -- {Command}",
            File.ReadLines(Path.Combine(Needs.Repository, "README.md")).SkipWhile(line => line != "```sh").ElementAt(1)
        );

        var outcome = Shell.Mplsemu(Command.Split(' '));
        Assert.Equal(0, outcome.ExitCode);
        string[] released =
        [
            "video 100 A > B > C A > E > C",
            "voice 100 D > C D > E > C",
            "Capacity: 300 Mbit/s working, 300 Mbit/s spare.",
            "video 7.0 7 switched: A > E > C",
            "video 0.0 0 reverted: A > B > C",
            "All expectations hold.",
        ];
        Assert.All(released, line => Assert.Matches(line.Replace(" ", " (.* )?", StringComparison.Ordinal), outcome.Output));

        // The silent failure's outage depends on the phase of BFD, which detects it in 20 to 30 ms.
        Assert.Matches(
            @"\(silent\) at 10s\n.*\nvideo .*\b(2[2-9]|3[0-7])\.0 .*switched: A > E > C",
            outcome.Output.ReplaceLineEndings("\n")
        );
    }
}
