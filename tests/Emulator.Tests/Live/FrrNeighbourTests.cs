using System.Text.Json.Nodes;
using Emulator.Live.Machine;
using Emulator.Tests.Support;
using static Emulator.Tests.Live.Rig;

namespace Emulator.Tests.Live;

/// <summary>One daemon and one FRRouting, with a link for each way to agree or disagree.</summary>
[Collection(nameof(LiveLabs))]
public sealed class FrrNeighbourTests
{
    private const int Terminate = 15;
    private const string Quick = "ip ospf hello-interval 1\n ip ospf dead-interval 4";
    private const string PointToPoint = "ip ospf network point-to-point\n " + Quick;

    /// <summary>
    /// On the first link FRRouting has only its defaults. Our end is the designated router before FRRouting starts, which spares
    /// the test the 40 s that both would wait.
    /// </summary>
    private static readonly (string Ours, string Theirs, string? Problem)[] Links =
    [
        (
            "ospf: {network: broadcast, hello-interval: 10s, dead-interval: 40s, retransmit-interval: 5s, wait-interval: 0s}",
            "",
            null
        ),
        ("ospf: {network: broadcast, priority: 0}", Quick, null),
        ("", PointToPoint + "\n ip ospf area 7", "area is 0.0.0.51 here and 0.0.0.7 there"),
        ("", Quick, "network type is point-to-point here and broadcast there"),
        ("ospf: {network: broadcast}", PointToPoint, "network type is broadcast here and point-to-point there"),
        (
            "",
            "ip ospf network point-to-point",
            "hello interval is 1 s here and 10 s there; dead interval is 4 s here and 40 s there"
        ),
        ("mtu: 1400", PointToPoint, "MTU is 1400 here and 1500 there"),
        ("ospf: {network: broadcast}", Quick, "mask is /24 here and /25 there"),
        (
            "",
            PointToPoint + "\n ip ospf authentication message-digest\n ip ospf message-digest-key 1 md5 secret",
            "authentication type is none here and a keyed digest there"
        ),
    ];

    [Fact]
    public void FRRouting_with_its_defaults_reaches_Full_and_each_misconfiguration_is_named()
    {
        Assert.SkipWhen(Doctor.Frr.Found is null, "needs FRRouting");
        using var folder = new TempFolder();
        using var spaces = new Spaces("M", "F");
        List<string> ours =
        [
            "name: M",
            "router-id: 10.255.0.1",
            "flooding: {area: 51}",
            "daemon: {listen: \"127.0.0.1:9400\", real-time: false}",
            "interfaces:",
        ];
        List<string> theirs = ["router ospf", " ospf router-id 10.255.0.2", "interface lo", " ip ospf area 51"];
        Succeeds(spaces.Run("F", "ip address add 10.255.0.2/32 dev lo"));
        foreach (var (index, link) in Links.Index())
        {
            spaces.Link($"M:eth{index}", $"F:eth{index}", mtu: 1500);
            Succeeds(spaces.Run("F", $"ip address add 10.0.{index}.2/{(link.Problem is ['m', ..] ? 25 : 24)} dev eth{index}"));
            ours.Add($"  - {{name: eth{index}, address: 10.0.{index}.1/24, {link.Ours}}}");
            theirs.AddRange($"interface eth{index}", $" {link.Theirs}", link.Theirs.Contains("area") ? "" : " ip ospf area 51");
        }

        using var daemon = new Background(
            "ip",
            "netns",
            "exec",
            spaces["M"],
            Background.Mplsemu,
            "daemon",
            "--config",
            folder.Write("m.yaml", string.Join('\n', ours))
        );
        Eventually(() => Assert.All(Rows(), row => Assert.True((bool)row["carrier"]!)));
        folder.Write("ospfd.conf", string.Join('\n', theirs) + "\n");
        Directory.CreateDirectory("/var/run/frr");
        Succeeds(Shell.Run("chown", ["-R", "frr:frr", folder.Root]));
        using var zebra = Frr("zebra", "/dev/null");
        Eventually(() => Assert.True(Path.Exists(folder["zebra.vty"])));
        using var ospfd = Frr("ospfd", folder["ospfd.conf"]);

        Eventually(() =>
        {
            var rows = Rows();
            Assert.Equal(Links.Select(link => link.Problem), rows.Select(row => (string?)row["problem"]));
            Assert.Equal(["full backup", "full designated"], rows.Take(2).Select(row => $"{row["ospf"]} {row["role"]}"));
        });
        Eventually(() => Assert.Matches(@"10.255.0.1 +1 Full/DR .* eth0:", Vtysh("show ip ospf neighbor")));

        // Each router routes by the other's LSAs.
        Eventually(() => Succeeds(spaces.Run("F", "ping -c 1 -W 1 -I 10.255.0.2 10.255.0.1")));
        var log = daemon.End(Terminate).Error;
        Assert.All(Links.Select(link => link.Problem).OfType<string>(), problem =>
            Assert.Single(log.Split('\n'), line => line.Contains(problem))
        );

        List<JsonNode> Rows() =>
            [
                .. JsonNode.Parse(
                    Succeeds(spaces.Run("M", $"{Background.Mplsemu} show neighbours --json --api http://127.0.0.1:9400"))
                )!["neighbours"]!
                    .AsArray()
                    .OfType<JsonNode>(),
            ];

        string Vtysh(string command) =>
            Succeeds(Shell.Run(Programs.Find("vtysh")!, ["--vty_socket", folder.Root, "-c", command]));

        Background Frr(string program, string config) =>
            new(
                "ip",
                [
                    "netns",
                    "exec",
                    spaces["F"],
                    "/bin/sh",
                    "-c",
                    FrrRouter.Confined,
                    "sh",
                    folder.Root,
                    Programs.Find(program)!,
                    "--pid_file",
                    folder[$"{program}.pid"],
                    "--vty_socket",
                    folder.Root,
                    "--vty_port",
                    "0",
                    "--config_file",
                    config,
                ]
            );
    }
}
