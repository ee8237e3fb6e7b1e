using System.Text.Json.Nodes;
using Emulator.Tests.Support;

namespace Emulator.Tests.Stored;

/// <summary>What users stored in format version 1 opens whole, and what their programs read is still there.</summary>
public class VersionOneTests
{
    private const string Lab = "tests/Emulator.Tests/Fixtures/lab-v1.yaml";

    [Theory]
    [InlineData("plan", "plan-v1.json")]
    [InlineData("run", "result-v1.json")]
    public void TheLabGivesEveryFieldThatItOnceGave(string command, string stored)
    {
        var outcome = Shell.Mplsemu(command, Lab, "--json");

        Assert.Equal(0, outcome.ExitCode);
        Assert.Empty(Fields(Read(stored), "").Except(Fields(JsonNode.Parse(outcome.Output), "")));
    }

    [Theory]
    [InlineData("plan-v1.json")]
    [InlineData("result-v1.json")]
    public void StoredPathsAreSignalledAsTheyStand(string stored)
    {
        var run = JsonNode.Parse(Shell.Mplsemu("run", Lab, "--plan", PathOf(stored), "--json").Output)!;

        Assert.Equal(Paths(Read(stored)), Paths(run));

        static IEnumerable<string> Paths(JsonNode document) =>
            (document["settled"] ?? document)["tunnels"]!.AsArray().Select(tunnel => $"{tunnel!["working"]} {tunnel["backup"]}");
    }

    private static string PathOf(string name) => Path.Combine(Needs.Repository, Path.GetDirectoryName(Lab)!, name);

    private static JsonNode Read(string name) => JsonNode.Parse(File.ReadAllText(PathOf(name)))!;

    private static IEnumerable<string> Fields(JsonNode? node, string path) =>
        node switch
        {
            JsonObject map => map.SelectMany(field => Fields(field.Value, $"{path}.{field.Key}").Append($"{path}.{field.Key}")),
            JsonArray list => list.SelectMany(item => Fields(item, path + "[]")),
            JsonValue value => [$"{path}: {(value.TryGetValue(out bool _) ? "boolean" : value.GetValueKind())}"],
            _ => [],
        };
}
