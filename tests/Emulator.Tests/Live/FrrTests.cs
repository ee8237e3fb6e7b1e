using System.Text.Json.Nodes;
using Emulator.Live.Machine;
using Emulator.Tests.Support;
using static Emulator.Tests.Live.Rig;

namespace Emulator.Tests.Live;

[Collection(nameof(LiveLabs))]
public sealed class FrrTests
{
    /// <summary>F is the short way from A to B. X hangs on F alone, so all that it knows has crossed FRRouting.</summary>
    private const string Lab = """
        defaults: {capacity: 1G, delay: 0}
        links: [[A, F], [F, B], {ends: [A, B], metric: 10}, {ends: [A, B], metric: 20}, [F, X]]
        tunnels: [{name: t, from: A, to: B, bandwidth: 10M}]
        authentication: {key: secret, algorithm: md5}
        """;

    [Theory]
    [InlineData("--frr F")]
    [InlineData("--frr F --paced")]
    public void FRRouting_is_a_neighbour_that_floods_our_LSAs_and_carries_no_LSP(string flags)
    {
        Assert.SkipWhen(Doctor.Frr.Found is null, "needs FRRouting");
        using var folder = new TempFolder();
        using var lab = new Rig(folder.Write("lab.yaml", Lab), flags.Split(' '));

        Eventually(() => Assert.Equal(3, Vtysh("show ip ospf neighbor").Split("Full/").Length - 1));
        Eventually(() =>
            Assert.Equal(
                ["up", "up", "up"],
                JsonNode.Parse(Vtysh("show bfd peers json"))!.AsArray().Select(peer => $"{peer!["status"]}")
            )
        );
        Eventually(() =>
            Assert.Matches(
                @"Edge \(\d+\): 10.0.0.9\s+Adv. Vertex: 10.255.0.1\s+Metric: 10",
                Vtysh("show ip ospf mpls-te database")
            )
        );
        Eventually(() =>
            Assert.Equal(
                ["A", "B", "X"],
                lab.Show("te", "--router", "A").Where(link => $"{link["from"]}" == "F").Select(link => $"{link["to"]}").Order()
            )
        );
        Eventually(() =>
        {
            var ofA = lab.Show("database")
                .Where(lsa => $"{lsa["origin"]}" == "A")
                .ToLookup(lsa => $"{lsa["router"]}", lsa => $"{lsa["type"]} {lsa["id"]} {lsa["sequence"]} {lsa["checksum"]}");
            Assert.Equal(ofA["A"], ofA["X"]);
            Assert.Superset(new HashSet<string> { "g-row", "fmt" }, ofA["X"].Select(lsa => lsa.Split(' ')[0]).ToHashSet());
        });
        var tunnel = lab.Show("tunnels").Single();
        Assert.Equal("""["A","B"] ["A","B"]""", $"{tunnel["working"]!.ToJsonString()} {tunnel["backup"]!.ToJsonString()}");

        // Its kernel routes through ours, and its BFD notices a fault that only our end can emulate.
        Ip(lab.Inside("F", "ping -c 1 -w 30 10.255.0.4"));
        lab.Run("fail", "link:F,X", "--silent");
        Eventually(() => Assert.DoesNotMatch(@"10.255.0.4 +\d+ Full", Vtysh("show ip ospf neighbor")));

        string Vtysh(string command) =>
            Succeeds(Shell.Run(Programs.Find("vtysh")!, ["--vty_socket", $"{lab.Folder}/F.frr", "-c", command]));
    }
}
