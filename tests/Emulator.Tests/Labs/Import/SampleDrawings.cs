using System.Text;

namespace Emulator.Tests.Labs.Import;

/// <summary>
/// One lab in each emulator's format: a triangle of routers in which a switch joins R1 and R3, and a host. The link from R1 to R2
/// costs 7, and R2 stands to the right of R1 and below it.
/// </summary>
internal static class SampleDrawings
{
    /// <summary>The lab's own file comes first.</summary>
    public static Dictionary<string, (string Name, string Text)[]> Files { get; } =
        new()
        {
            ["cml"] =
            [
                (
                    "lab.yaml",
                    $$"""
                    lab: {title: triangle, version: 0.2.2}
                    nodes:
                      - {id: n1, label: R1, node_definition: iosv, x: 0, y: 0, configuration: "{{Escaped(
                        1
                    )}}", interfaces: [{id: i0, label: Ethernet0/0}, {id: i1, label: Ethernet0/1}]}
                      - {id: n2, label: iosv-1, node_definition: iosv, x: 80, y: 40, configuration: [{name: ios_config.txt, content: "{{Escaped(
                        2
                    )}}"}]}
                      - {id: n3, label: R3, node_definition: iosv, x: 0, y: 90, configuration: "{{Escaped(3)}}"}
                      - {id: n4, label: SW, node_definition: unmanaged_switch, x: 0, y: 50}
                      - {id: n5, label: PC, node_definition: desktop, x: 9, y: 9, configuration: "hostname pc"}
                    links:
                      - {id: l0, n1: n1, i1: i0, n2: n2, i2: i0, conditioning: {latency: 0} }
                      - {id: l1, n1: n2, i1: i1, n2: n3, i2: i0}
                      - {id: l2, n1: n3, i1: i1, n2: n4, i2: i0}
                      - {id: l3, n1: n1, i1: i1, n2: n4, i2: i1}
                      - {id: l4, n1: n5, i1: i0, n2: n4, i2: i2}
                    """
                ),
            ],
            ["gns3"] =
            [
                (
                    "lab.gns3",
                    $$"""
                    {"name": "lab", "type": "topology", "topology": {"nodes": [
                      {"node_id": "a", "name": "R1", "node_type": "dynamips", "x": 0, "y": 0, "properties": {"dynamips_id": 1} },
                      {"node_id": "b", "name": "R2", "node_type": "iou", "x": 80, "y": 40},
                      {"node_id": "c", "name": "R3", "node_type": "qemu", "x": 0, "y": 90, "properties": {"hda_disk_image": "vios-adventerprisek9.qcow2"} },
                      {"node_id": "s", "name": "SW", "node_type": "ethernet_switch"}, {"node_id": "p", "name": "PC", "node_type": "vpcs"}],
                     "links": [{{Cable("a", 0, "b", 0)}}, {{Cable("b", 1, "c", 0)}}, {{Cable("c", 1, "s", 0)}}, {{Cable(
                        "a",
                        1,
                        "s",
                        1
                    )}}, {{Cable("p", 0, "s", 2)}}]} }
                    """
                ),
                ("project-files/dynamips/a/configs/i1_startup-config.cfg", Ios(1)),
                ("project-files/iou/b/startup-config.cfg", Ios(2)),
                ("configs/R3.cfg", Ios(3)),
            ],
            ["gns3-1"] =
            [
                (
                    "lab.gns3",
                    """
                    {"name": "lab", "type": "topology", "version": "1.3.13", "topology": {"nodes": [
                      {"id": 1, "type": "C7200", "x": 0, "y": 0, "properties": {"name": "R1", "startup_config": "configs/a.cfg"}, "ports": [{"id": 1, "name": "Ethernet0/0"}]},
                      {"id": 2, "type": "C7200", "x": 80.2, "y": 40, "properties": {"name": "R2", "startup_config": "configs/b.cfg"}},
                      {"id": 3, "type": "C7200", "x": 0, "y": 90, "properties": {"name": "R3", "startup_config": "configs/c.cfg"}},
                      {"id": 4, "type": "EthernetSwitch", "properties": {"name": "SW"}}, {"id": 5, "type": "VPCSDevice", "properties": {"name": "PC"}}],
                     "links": [{"source_node_id": 1, "source_port_id": 1, "destination_node_id": 2}, {"source_node_id": 2, "destination_node_id": 3},
                      {"source_node_id": 3, "destination_node_id": 4}, {"source_node_id": 1, "destination_node_id": 4}, {"source_node_id": 5, "destination_node_id": 4}]}}
                    """
                ),
                .. "abc".Select((letter, i) => ($"project-files/dynamips/configs/{letter}.cfg", Ios(i + 1))),
            ],
            ["gns3-net"] =
            [
                (
                    "topology.net",
                    """
                    [127.0.0.1:7200]
                        [[3640]]
                            image = c3640.image
                        [[ROUTER R1]]
                            cnfg = Configs\a.cfg
                            e0/0 = R2 e0/0
                            e0/1 = SW 2
                            x = 0.0
                            y = 0.0
                        [[ROUTER R2]]
                            cnfg = C:\Users\me\lab\configs\b.cfg
                            e0/0 = R1 e0/0
                            e0/1 = R3 e0/0
                            x = 80.0
                            y = 40.0
                        [[ROUTER R3]]
                            cnfg = configs/c.cfg
                        [[ETHSW SW]]
                            1 = access 1 R3 e0/1
                            2 = access 1 R1 e0/1
                        [[Cloud PC]]
                    """
                ),
                .. "abc".Select((letter, i) => ($"configs/{letter}.cfg", Ios(i + 1))),
            ],
            ["eve"] =
            [
                (
                    "lab.unl",
                    $"""
                    <?xml version="1.0"?>
                    <lab name="triangle"><topology><nodes>
                    <node id="1" name="R1" template="iol" left="0" top="0"><interface id="0" name="e0/0" network_id="1"/><interface id="16" name="e0/1" network_id="3"/></node>
                    <node id="2" name="R2" template="iol" left="80" top="40"><interface id="0" name="e0/0" network_id="1"/><interface id="16" name="e0/1" remote_id="3" remote_if="0"/></node>
                    <node id="3" name="R3" template="iol" left="0" top="90"><interface id="0" name="e0/0" remote_id="2" remote_if="16"/><interface id="16" name="e0/1" network_id="2"/></node>
                    <node id="4" name="SW" template="iol" image="i86bi-linux-l2-15.bin"><interface id="0" network_id="2"/><interface id="1" network_id="3"/></node>
                    <node id="5" name="PC" template="vpcs"><interface id="0" network_id="3"/></node>
                    </nodes><networks><network id="1" type="bridge"/><network id="2" type="bridge"/><network id="3" type="bridge"/></networks></topology>
                    <objects><configs>{string.Concat(
                        Enumerable.Range(1, 3).Select(n =>
                            $"<config id=\"{n}\">{Convert.ToBase64String(Encoding.UTF8.GetBytes(Ios(n)))}</config>"
                        )
                    )}</configs></objects></lab>
                    """
                ),
            ],
            ["containerlab"] =
            [
                (
                    "lab.clab.yml",
                    $$"""
                    name: triangle
                    topology:
                      kinds: {cisco_iol: {startup-config: __clabNodeName__.partial} }
                      nodes:
                        R1: {kind: cisco_iol, labels: {graph-posX: "0", graph-posY: "0"} }
                        R2: {kind: cisco_iol, labels: {graph-posX: "80", graph-posY: "40"}, startup-config: "{{Escaped(2)}}"}
                        R3:
                          kind: linux
                          image: frrouting/frr
                          binds: ["r3:/etc/frr"]
                          exec: [ip addr add 10.1.2.3/24 dev eth1, ip address add 10.1.3.3/24 dev eth2]
                        SW: {kind: bridge}
                        PC: {kind: linux, image: alpine}
                      links:
                        - endpoints: ["R1:e0/0", "R2:e0/0"]
                        - endpoints: ["R2:eth1", "R3:eth1"]
                        - endpoints: [{node: R3, interface: eth2}, {node: SW, interface: p1}]
                        - endpoints: ["R1:eth1", "SW:p2"]
                        - endpoints: ["PC:eth1", "SW:p3"]
                    """
                ),
                ("R1.partial", Ios(1)),
                ("r3/ospfd.conf", "router ospf\n network 10.0.0.0/8 area 0\n"),
            ],
            ["netlab"] =
            [
                (
                    "topology.yml",
                    """
                    defaults.device: iol
                    module: [ospf]
                    groups:
                      hosts: {members: [PC], device: linux}
                    nodes:
                      R1:
                      R2:
                      R3:
                      SW: {role: bridge}
                      PC:
                    links:
                      - R1: {ospf.cost: 7}
                        R2:
                      - R2-R3
                      - {group: access, members: [[R3, SW], R1-SW, {interfaces: [{node: PC}, {node: SW}]}]}
                    """
                ),
            ],
        };

    private static string Ios(int router)
    {
        var (first, second) = router switch
        {
            1 => (1, 3),
            2 => (1, 2),
            _ => (2, 3),
        };
        return $"hostname R{router}\nenable secret hunter2\ninterface Ethernet0/0\n ip address 10.1.{first}.{router} 255.255.255.0\n{(router == 1 ? " ip ospf cost 7\n" : "")}"
            + $"interface Ethernet0/1\n ip address 10.1.{second}.{router} 255.255.255.0\nrouter ospf 1\n network 10.0.0.0 0.255.255.255 area 0\n";
    }

    private static string Escaped(int router) => Ios(router).Replace("\n", "\\n");

    private static string Cable(string a, int portA, string b, int portB) =>
        $$"""{"nodes": [{"node_id": "{{a}}", "adapter_number": 0, "port_number": {{portA}}}, {"node_id": "{{b}}", "adapter_number": 0, "port_number": {{portB}}}]}""";
}
