using System.Text.Json.Nodes;
using Emulator.Daemon.Interfaces;
using Emulator.Daemon.Records;
using Emulator.Router.Configuration;
using Emulator.Router.Inspection;
using Emulator.Router.Oam;
using Emulator.Router.Runtime;

namespace Emulator.Tests.Stored;

/// <summary>
/// What the released daemon wrote is read, and written again with nothing lost. The JSON samples have a value in every field,
/// and cover every type of event.
/// </summary>
public sealed class ReleasedRecordTests
{
    [Fact]
    public void Every_event_keeps_its_name_and_fields() => AssertKept<RouterEvent>("event");

    [Fact]
    public void Every_table_keeps_its_fields()
    {
        AssertKept<RouterSnapshot>("router");
        AssertKept<RouterStatus>("status");
        AssertKept<TunnelConfig>("tunnel");
        AssertKept<TeLinkSnapshot[]>("te-links");
        AssertKept<InterfaceSnapshot[]>("interfaces");
        AssertKept<LspTestResult[]>("ping");
    }

    [Theory]
    [InlineData("daemon-multipath.yaml")]
    [InlineData("daemon-domains.yaml")]
    public void An_exported_configuration_opens_whole(string name) =>
        Assert.Empty(
            File.ReadLines(Release.PathOf(name)).Except(ConfigFile.Write(ConfigFile.Load(Release.PathOf(name))).Split('\n'))
        );

    private static void AssertKept<T>(string kind)
        where T : notnull
    {
        var samples = File.ReadLines(Release.PathOf("records.txt"))
            .Select(line => line.Split(' ', 2))
            .Where(words => words[0] == kind)
            .Select(words => words[1])
            .ToList();
        Assert.NotEmpty(samples);
        foreach (var sample in samples)
        {
            var written = JsonText.Of(JsonText.Read<T>(System.Text.Encoding.UTF8.GetBytes(sample), kind));
            Assert.Empty(Values(JsonNode.Parse(sample)).Except(Values(JsonNode.Parse(written.Span))));
        }
    }

    private static IEnumerable<string> Values(JsonNode? node) =>
        node switch
        {
            JsonObject map => map.SelectMany(field => Values(field.Value)),
            JsonArray list => list.SelectMany(Values),
            null => [],
            _ => [$"{node.GetPath()} = {node.ToJsonString()}"],
        };
}
