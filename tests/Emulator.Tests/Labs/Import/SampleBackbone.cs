using Emulator.Tests.Support;

namespace Emulator.Tests.Labs.Import;

/// <summary>The network of <c>labs/configurations</c>, which is written for IOS, in the other vendors' words.</summary>
internal static class SampleBackbone
{
    /// <summary>A router's loopback is 10.0.0.N, counting from 1.</summary>
    private static readonly string[] Routers = ["PE1", "P1", "P2", "P3", "P4", "PE2"];

    /// <summary>A link's ends are 10.1.N.1 and 10.1.N.2.</summary>
    private static readonly (string A, string B, int Cost, bool IsGold)[] Links =
    [
        ("PE1", "P1", 10, true),
        ("P1", "P2", 10, true),
        ("P2", "PE2", 10, true),
        ("PE1", "P3", 5, false),
        ("P3", "P4", 5, false),
        ("P4", "PE2", 5, false),
        ("P1", "P4", 12, false),
    ];

    public static Dictionary<string, List<(string Name, string Text)>> Files { get; } =
        new()
        {
            ["ios"] = Each(router => File.ReadAllText(Path.Combine(Needs.Repository, "labs", "configurations", $"{router}.cfg"))),
            ["xr"] = Each(Xr),
            ["junos-set"] = Each(JunosSet),
            ["junos-braces"] = Each(router =>
                Braces(JunosSet(router).Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split(' ')[1..]))
            ),
        };

    private static List<(string, string)> Each(Func<string, string> write) =>
        [.. Routers.Select(router => ($"{router}.cfg", write(router)))];

    private static string ForPorts(
        string router,
        Func<(int Number, string Address, int Cost, bool IsGold, string Far), string> write
    ) =>
        string.Concat(
            Links
                .Index()
                .Where(link => link.Item.A == router || link.Item.B == router)
                .Select(
                    (link, number) =>
                        write(
                            (
                                number,
                                $"10.1.{link.Index + 1}.{(link.Item.A == router ? 1 : 2)}",
                                link.Item.Cost,
                                link.Item.IsGold,
                                link.Item.A == router ? link.Item.B : link.Item.A
                            )
                        )
                )
        );

    private static string Xr(string router) =>
        $"!! IOS XR Configuration\nhostname {router}\ninterface Loopback0\n ipv4 address 10.0.0.{Array.IndexOf(Routers, router) + 1} 255.255.255.255\n!\n"
        + ForPorts(router, port => $"interface GigabitEthernet0/0/0/{port.Number}\n ipv4 address {port.Address}/30\n!\n")
        + "router ospf 1\n bfd fast-detect\n bfd minimum-interval 50\n area 0\n  cost 5\n  mpls traffic-eng\n  interface Loopback0\n   passive enable\n"
        + ForPorts(router, port =>
            $"  interface GigabitEthernet0/0/0/{port.Number}\n{(port.Cost == 5 ? "" : $"   cost {port.Cost}\n")}  !\n"
        )
        + "rsvp\n"
        + ForPorts(router, port => $" interface GigabitEthernet0/0/0/{port.Number}\n  bandwidth 750 Mbps\n")
        + "mpls traffic-eng\n"
        + ForPorts(router, port =>
            $" interface GigabitEthernet0/0/0/{port.Number}\n{(port.IsGold ? "  attribute-names gold\n" : "")}"
            + ((router, port.Far) == ("P1", "P2") ? "  backup-path tunnel-te 100\n" : "")
        )
        + " affinity-map gold bit-position 0\n"
        + router switch
        {
            "PE1" => """
                explicit-path name NOT-P3
                 index 10 exclude-address ipv4 unicast 10.0.0.4
                interface tunnel-te1
                 destination 10.0.0.6
                 priority 3 3
                 signalled-bandwidth 100000
                 affinity include gold
                 fast-reroute protect node
                 path-option 10 dynamic
                interface tunnel-te2
                 destination 10.0.0.6
                 signalled-bandwidth 50000
                 affinity ignore
                 path-option 10 explicit name NOT-P3
                """,
            "P1" => """
                explicit-path name NOT-P2 index 10 exclude-address ipv4 unicast 10.0.0.3
                interface tunnel-te100 destination 10.0.0.6
                interface tunnel-te100 affinity 0x0 mask 0x0
                interface tunnel-te100 path-option 10 explicit name NOT-P2
                """,
            "PE2" => """
                explicit-path name SOUTH
                 index 30 next-address strict ipv4 unicast 10.0.0.1
                 index 10 next-address strict ipv4 unicast 10.0.0.5
                 index 20 next-address strict ipv4 unicast 10.0.0.4
                explicit-path name NORTH
                 index 10 next-address strict ipv4 unicast 10.1.3.2
                 index 20 next-address strict ipv4 unicast 10.1.3.1
                 index 30 next-address strict ipv4 unicast 10.1.2.1
                 index 40 next-address strict ipv4 unicast 10.1.1.1
                interface tunnel-te1
                 destination 10.0.0.1
                 signalled-bandwidth 20000
                 affinity ignore
                 path-protection
                 path-option 10 explicit name SOUTH protected-by 20
                 path-option 20 explicit name NORTH
                """,
            _ => "",
        };

    /// <summary>Junos cannot exclude a hop, so the links of P3 have a group of their own.</summary>
    private static string JunosSet(string router) =>
        $"""
            set system host-name {router}
            set groups core protocols rsvp interface <ge-*> subscription 75
            set groups core interfaces <ge-*> unit <*> family mpls
            set apply-groups core
            set interfaces lo0 unit 0 family inet address 10.0.0.{Array.IndexOf(Routers, router) + 1}/32
            set protocols ospf traffic-engineering
            set protocols mpls interface all
            set protocols mpls admin-groups gold 0
            set protocols mpls admin-groups p3 1

            """.ReplaceLineEndings("\n")
        + ForPorts(router, port =>
            $"set interfaces ge-0/0/{port.Number} unit 0 family inet address {port.Address}/30\n"
            + $"set protocols ospf area 0.0.0.0 interface ge-0/0/{port.Number}.0 metric {port.Cost}\n"
            + $"set protocols ospf area 0.0.0.0 interface ge-0/0/{port.Number}.0 bfd-liveness-detection minimum-interval 50\n"
            + $"set protocols rsvp interface ge-0/0/{port.Number}.0\n"
            + (
                port.IsGold || port.Far == "P3"
                    ? $"set protocols mpls interface ge-0/0/{port.Number}.0 admin-group {(port.IsGold ? "gold" : "p3")}\n"
                    : ""
            )
        )
        + string.Concat(JunosOwn(router).Select(line => $"set protocols {line.Replace("lsp ", "mpls label-switched-path ")}\n"));

    private static string[] JunosOwn(string router) =>
        router switch
        {
            "PE1" =>
            [
                "lsp Tunnel1 to 10.0.0.6",
                "lsp Tunnel1 bandwidth 100m",
                "lsp Tunnel1 priority 3 3",
                "lsp Tunnel1 admin-group include-all gold",
                "lsp Tunnel1 node-link-protection",
                "lsp Tunnel2 to 10.0.0.6",
                "lsp Tunnel2 bandwidth 50m",
                "lsp Tunnel2 priority 7 7",
                "lsp Tunnel2 admin-group exclude p3",
            ],
            "P1" =>
            [
                "rsvp interface ge-0/0/1.0 link-protection max-bypasses 0",
                "rsvp interface ge-0/0/1.0 link-protection bypass round-p2 to 10.0.0.6",
                "rsvp interface ge-0/0/1.0 link-protection bypass round-p2 path 10.1.7.2 strict",
            ],
            "PE2" =>
            [
                "lsp Tunnel1 to 10.0.0.1",
                "lsp Tunnel1 bandwidth 20m",
                "lsp Tunnel1 priority 7 7",
                "lsp Tunnel1 primary south",
                "lsp Tunnel1 secondary north standby",
                "mpls path south 10.1.6.1 strict",
                "mpls path south 10.1.5.1 strict",
                "mpls path south 10.1.4.1 strict",
                "mpls path north 10.1.3.1",
                "mpls path north 10.1.2.1",
                "mpls path north 10.1.1.1",
            ],
            _ => [],
        };

    private static string Braces(IEnumerable<string[]> paths) =>
        string.Concat(
            paths
                .Where(path => path.Length > 0)
                .GroupBy(path => path[0])
                .Select(same =>
                    same.Count() == 1
                        ? $"{string.Join(' ', same.First())};\n"
                        : $"{same.Key} {{\n{Braces(same.Select(path => path[1..]))}}}\n"
                )
        );
}
