using System.Text.Json.Nodes;
using Emulator.Tests.Support;
using YamlDotNet.RepresentationModel;
using static Emulator.Tests.Live.Rig;

namespace Emulator.Tests.Live;

[Collection(nameof(LiveLabs))]
public sealed class ContainerlabTests
{
    private const int Terminate = 15;

    internal static Dictionary<string, YamlNode> Nodes(string file) =>
        ((YamlMappingNode)Topology(file)["nodes"]).Children.ToDictionary(node => $"{node.Key}", node => node.Value);

    internal static string[] List(YamlNode map, string key) =>
        ((YamlMappingNode)map).Children.TryGetValue(key, out var list)
            ? [.. ((YamlSequenceNode)list).Select(item => $"{item}")]
            : [];

    [Fact]
    public void The_configurations_boot_before_their_interfaces_and_outlive_them()
    {
        var (curl, home) = (Needs.Program("curl"), Path.Combine(Needs.Repository, "containerlab/ring"));
        Needs.Program("ethtool");
        var file = Path.Combine(home, "ring.clab.yml");
        var nodes = Nodes(file);
        using var spaces = new Spaces(nodes.Keys);
        var daemons = nodes.Keys.Where(node => List(nodes[node], "binds") is [_]).ToDictionary(node => node, Boot);
        try
        {
            Eventually(() => Assert.All(daemons.Keys, node => Assert.Equal("\"alive\"", Api(node, "healthz"))));
            Assert.Contains("Waiting for eth1, eth2, eth3", Api("A", "readyz"), StringComparison.Ordinal);

            foreach (var ends in ((YamlSequenceNode)Topology(file)["links"]).Select(link => List(link, "endpoints")))
            {
                spaces.Link(ends[0], ends[1], mtu: 9500);
            }

            Assert.All(nodes, node => Assert.All(List(node.Value, "exec"), command => Succeeds(spaces.Run(node.Key, command))));
            AwaitEast("10.0.0.2");
            Assert.Equal("\"ready\"", Api("A", "readyz"));
            Succeeds(spaces.Run("A-host", "ping -c 1 -w 30 -M do -s 1472 10.128.3.2"));

            // The link vanishes, and returns too narrow for a label.
            Succeeds(spaces.Run("A", "ip link delete eth1"));
            AwaitEast("10.0.0.13");
            spaces.Link("A:eth1", "B:eth1", mtu: 1500);
            AwaitEast("10.0.0.2");
            Assert.Matches("""mplsemu_link_mtu_mismatch\{link="A-B",router="A"\} 1""", Api("A", "metrics"));
            Eventually(() =>
                Assert.Matches("mtu ?= ?1496", $"{spaces.Run("A-host", "ping -c 1 -W 1 -M do -s 1472 10.128.3.2")}")
            );

            var ended = daemons["B"].End(Terminate);
            var log = ended.Error.Trim().Split('\n').Select(line => JsonNode.Parse(line)!["State"]!).ToList();
            Assert.Equal((0, "stopped"), (ended.ExitCode, $"{log[^1]["type"]}"));
            Assert.Contains(log, line =>
                $"{line["interface"]} {line["problem"]}".StartsWith("eth1 Its MTU is 1500", StringComparison.Ordinal)
            );
            AwaitEast("10.0.0.13");
        }
        finally
        {
            daemons.Values.ToList().ForEach(daemon => daemon.Dispose());
        }

        Background Boot(string node) =>
            new(
                "ip",
                "netns",
                "exec",
                spaces[node],
                $"{Background.Mplsemu}d",
                "--config",
                Path.Combine(home, List(nodes[node], "binds")[0].Split(':')[0])
            );

        string Api(string node, string path) =>
            Succeeds(spaces.Run(node, $"{curl} -sS --noproxy * http://127.0.0.1:9400/{path}"));

        void AwaitEast(string firstHop) =>
            Eventually(() => Assert.Equal(firstHop, $"{JsonNode.Parse(Api("A", "v1/router"))!["tunnels"]![0]!["working"]![0]}"));
    }

    private static YamlNode Topology(string file)
    {
        var yaml = new YamlStream();
        yaml.Load(new StringReader(File.ReadAllText(file)));
        return yaml.Documents[0].RootNode["topology"];
    }
}
