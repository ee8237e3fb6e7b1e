using Emulator.Daemon.Configuration;
using Emulator.Daemon.Records;
using Emulator.Experiments.Exporting;
using Emulator.Labs;
using Emulator.Labs.Import;
using Emulator.Labs.Writing;
using Emulator.Live.Layout;
using Emulator.Model;

namespace Emulator.Live.Containerlab;

/// <summary>A containerlab topology of a lab, and each router's configuration.</summary>
internal static class ContainerlabExport
{
    private const string RouterImage = "mplsemu:latest";
    private const string FrrImage = "quay.io/frrouting/frr:10.5.1";
    private const string HostImage = "wbitt/network-multitool:3.22.2";

    public static IEnumerable<(string Name, string Text)> Files(Blueprint blueprint)
    {
        var name = new SafeNames().Take(blueprint.Lab.Name, "lab").ToLowerInvariant();
        var remainder = new LabRemainder(blueprint.Lab);
        yield return (
            $"{name}.clab.yml",
            string.Join('\n', Topology(blueprint, name, GraphExport.AsYaml(blueprint.Lab, remainder))) + "\n"
        );
        yield return (ExportedContainerlab.RestOf(name), remainder.Rest(hasTunnelTable: false));
        foreach (var (router, node) in blueprint.Nodes.Index())
        {
            yield return blueprint.IsOurs(router)
                ? ($"{node}.yaml", ConfigFile.Write(ForContainer(blueprint.Config(router))))
                : ($"{node}.frr.conf", FrrConfig.Of(blueprint, router));
        }

        if (blueprint.Extras.Frr.Count > 0)
        {
            yield return ("frr-daemons", "zebra=yes\nospfd=yes\nbfdd=yes\nvtysh_enable=yes\n");
        }
    }

    private static DaemonConfig ForContainer(DaemonConfig config) =>
        config with
        {
            Daemon = config.Daemon with { Listen = "0.0.0.0:9400" },
        };

    /// <summary>
    /// FRRouting takes its MTU from the interface, and OSPF needs both ends to agree (RFC 2328, 10.6). Our end keeps
    /// containerlab's 9500 bytes, which leaves room for labels.
    /// </summary>
    private static IEnumerable<string> MatchingMtus(Blueprint blueprint, int router) =>
        blueprint.Config(router).Router.Interfaces.Select(port => $"  - ip link set {port.Name} mtu {port.Mtu}");

    /// <param name="values">Containerlab passes over these labels and variables. They let the export read back as the lab.</param>
    private static IEnumerable<string> Topology(
        Blueprint blueprint,
        string name,
        (List<string> Routers, List<string> Links) values
    ) =>
        [
            $"name: {LabWriter.Text(name)}",
            "topology:",
            "  defaults:",
            "    kind: linux",
            "  nodes:",
            .. blueprint.Nodes.SelectMany(
                (node, router) =>
                    blueprint.IsOurs(router)
                        ? Node(
                            node,
                            RouterImage,
                            $"binds: [\"{node}.yaml:/etc/mplsemu/router.yaml:ro\"]",
                            $"labels: {values.Routers[router]}"
                        )
                        : Node(
                            node,
                            FrrImage,
                            [
                                $"binds: [\"frr-daemons:/etc/frr/daemons\", \"{node}.frr.conf:/etc/frr/frr.conf\"]",
                                $"labels: {values.Routers[router]}",
                                "exec:",
                                .. MatchingMtus(blueprint, router),
                            ]
                        )
            ),
            .. blueprint.Hosts.SelectMany(host =>
                Node(
                    host.Node,
                    HostImage,
                    [
                        "exec:",
                        $"  - ethtool -K {LabHost.Interface} tx off",
                        $"  - ip link set {LabHost.Interface} mtu {host.Gateway.Mtu} up",
                        .. host.Setup.Select(arguments => $"  - ip {arguments}"),
                    ]
                )
            ),
            "  links:",
            .. Enumerable
                .Range(0, blueprint.Network.Links.Count)
                .SelectMany(link =>
                    new[]
                    {
                        Link(End(blueprint, Arc.Of(link, 0)), End(blueprint, Arc.Of(link, 1))),
                        $"      vars: {values.Links[link]}",
                    }
                ),
            .. blueprint.Hosts.Select(host =>
                Link($"{blueprint.Nodes[host.Router]}:{host.Gateway.Name}", $"{host.Node}:{LabHost.Interface}")
            ),
        ];

    private static IEnumerable<string> Node(string node, string image, params string[] more) =>
        [$"    {LabWriter.Text(node)}:", $"      image: {image}", .. more.Select(line => $"      {line}")];

    private static string End(Blueprint blueprint, int arc) =>
        $"{blueprint.Nodes[blueprint.Network.From(arc)]}:{blueprint.Interface(arc)}";

    private static string Link(string a, string b) => $"    - endpoints: [\"{a}\", \"{b}\"]";
}
