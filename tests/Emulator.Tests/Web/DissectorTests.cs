using System.Text.Json.Nodes;
using Emulator.Simulation;
using Emulator.Tests.Support;

namespace Emulator.Tests.Web;

public sealed class DissectorTests
{
    /// <summary>The fields of the last LSA that each arc's owner flooded, as tshark prints them.</summary>
    private static Dictionary<string, JsonNode> Latest(string capture, string arcField)
    {
        var outcome = Shell.Run(
            Needs.Program("tshark"),
            [
                "-X",
                "lua_script:wireshark/mplsemu.lua",
                "-r",
                capture,
                "-Y",
                arcField,
                "-T",
                "json",
                "--no-duplicate-keys",
                "-J",
                "mplsemu",
            ]
        );
        Assert.True(outcome.ExitCode == 0, outcome.Error);
        Assert.DoesNotContain("malformed", outcome.Output, StringComparison.OrdinalIgnoreCase);
        return JsonNode
            .Parse(outcome.Output)!
            .AsArray()
            .SelectMany(frame => Values(frame, "mplsemu"))
            .Where(lsa => lsa[arcField] is not null)
            .GroupBy(lsa => $"{lsa[arcField]}")
            .ToDictionary(lsas => lsas.Key, lsas => lsas.MaxBy(lsa => $"{lsa["mplsemu.sequence"]}", StringComparer.Ordinal)!);
    }

    /// <summary>Every value of a field, at any depth, in order.</summary>
    private static IEnumerable<JsonNode> Values(JsonNode? node, string field) =>
        node switch
        {
            JsonArray items => items.SelectMany(item => Values(item, field)),
            JsonObject map => map.SelectMany(entry =>
                entry.Key != field ? Values(entry.Value, field)
                : entry.Value is JsonArray several ? several.OfType<JsonNode>()
                : [entry.Value!]
            ),
            _ => [],
        };

    [Fact]
    public void TsharkReadsEveryRowAndFmtThatTheRoutersHold()
    {
        using var folder = new TempFolder();
        var lab = TestLab.Load("labs/lessons/06-traps.yaml", null, "protection.against=all") with { Events = [], Expect = new() };
        lab = lab with
        {
            Tunnels = [.. lab.Tunnels, new("big", 1, 7, 123_456_000), new("small", 2, 4, 64_000), new("back", 3, 0, 7_000)],
        };
        var ports = VirtualRun
            .Of(lab, File.Create(folder["all.pcapng"]), stop: TestContext.Current.CancellationToken)
            .Final.Routers.SelectMany(router => router!.Ports)
            .Where(port => port.Row.Count > 0)
            .ToList();
        var (rows, tables) = (Latest(folder["all.pcapng"], "mplsemu.g.arc"), Latest(folder["all.pcapng"], "mplsemu.fmt.arc"));

        Assert.Equal(3, ports.SelectMany(port => port.Row).DistinctBy(cell => cell.Failure.Kind).Count());
        foreach (var port in ports)
        {
            var (row, table) = (rows[$"{port.Address}"], tables[$"{port.Address}"]);
            Assert.Equal($"{port.Working} {port.Spare}", $"{row["mplsemu.g.working"]} {row["mplsemu.g.spare"]}");
            Assert.Equal(port.Row.Select(cell => $"{cell.Failure}"), Texts(row, "mplsemu.g.failure"));
            Assert.Equal(port.Row.Select(cell => $"{cell.Bandwidth}"), Texts(row, "mplsemu.g.bandwidth"));
            Assert.Equal(port.Fmt.Select(entry => $"{entry.Bandwidth}"), Texts(table, "mplsemu.fmt.bandwidth"));
            Assert.Equal(
                port.Fmt.SelectMany(entry => entry.Failures).Select(each => $"{each}"),
                Texts(table, "mplsemu.fmt.failure")
            );
        }
    }

    [Fact]
    public void TsharkPrintsTheSameRowAsShow()
    {
        using var folder = new TempFolder();
        var text = File.ReadAllText(Path.Combine(Needs.Repository, "labs/lessons/05-sharing.yaml"));
        var lab = folder.Write("settled.yaml", text[..text.IndexOf("events:", StringComparison.Ordinal)]);
        Shell.Mplsemu("run", lab, "--out", folder["out"], "--pcap");
        var shown = JsonNode.Parse(Shell.Mplsemu("show", "g", lab, "--router", "X", "--json").Output)!["g"]!.AsArray();
        var row = Latest(folder["out/capture.pcapng"], "mplsemu.g.arc")[$"{shown[0]!["address"]}"];

        Assert.Equal(2, shown.Count);
        Assert.Equal(shown.Select(cell => $"{cell!["failureId"]}"), Texts(row, "mplsemu.g.failure"));
        Assert.Equal(shown.Select(cell => $"{cell!["needs"]}000000"), Texts(row, "mplsemu.g.bandwidth"));
    }

    private static IEnumerable<string> Texts(JsonNode lsa, string field) => Values(lsa, field).Select(value => $"{value}");
}
