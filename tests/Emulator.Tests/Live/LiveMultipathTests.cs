using System.Text.Json.Nodes;
using Emulator.Live.ByHand;
using Emulator.Tests.Support;
using static Emulator.Tests.Live.Rig;

namespace Emulator.Tests.Live;

[Collection(nameof(LiveLabs))]
public sealed class LiveMultipathTests
{
    private const int Streams = 24;
    private const int Interrupt = 2;

    [Fact]
    public void Parallel_TCP_streams_spread_over_the_paths_and_survive_a_silent_failure()
    {
        Needs.Program("iperf3");
        using var rig = new Rig("labs/multipath.yaml", "--hosts", "West,East", "--set", "detection.lsp-bfd.interval=200ms");
        Eventually(() => Assert.Equal([true, true, true], PathsUp()));
        var east = (string)
            JsonNode
                .Parse(Ip(rig.Inside("East-host", "ip -json -4 address show scope global")))!
                .AsArray()
                .SelectMany(device => device!["addr_info"]!.AsArray())
                .First(address => address!["local"] is not null)!["local"]!;
        using var server = InHost("East", "iperf3 --server --one-off");
        Eventually(() => Assert.NotEmpty(Ip(rig.Inside("East-host", "ss -Hltn")).Trim()));
        using var client = InHost("West", $"iperf3 --client {east} --parallel {Streams} --bitrate 200K --length 1K --time 300");
        AssertCarrying("North", "Middle");

        rig.Run("fail", "link:North,East", "--silent");

        Eventually(() => Assert.Equal([false, true, true], PathsUp()));
        AssertCarrying("Middle", "South");
        var before = ReceivedByStream();
        Eventually(() => Assert.Equal(Streams, ReceivedByStream().Count(stream => stream.Value > before[stream.Key] + 50_000)));
        client.End(Interrupt);

        Background InHost(string router, string command) => new("ip", rig.Inside($"{router}-host", command).Split(' '));

        IEnumerable<bool> PathsUp() =>
            new ManagementClient(new Uri(rig.Api("West"))).Snapshot()!.Tunnels[0].Multipath!.Paths.Select(path => path.Up);

        // By the kernel's own counters. BFD and OSPF would take minutes to send so much.
        void AssertCarrying(params string[] routers)
        {
            var start = Array.ConvertAll(routers, Sent);
            Eventually(() => Assert.All(routers.Zip(start), each => Assert.True(Sent(each.First) > each.Second + 500_000)));
        }

        long Sent(string router) =>
            (long)JsonNode.Parse(Ip(rig.Inside(router, "ip -json -statistics link show eth2")))![0]!["stats64"]!["tx"]!["bytes"]!;

        Dictionary<string, long> ReceivedByStream() =>
            Ip(rig.Inside("East-host", "ss -HtinO state established"))
                .Trim()
                .Split('\n')
                .Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries))
                .ToDictionary(
                    words => words[3],
                    words =>
                        long.Parse(
                            words.Single(word => word.StartsWith("bytes_received:", StringComparison.Ordinal)).Split(':')[1]
                        )
                );
    }
}
