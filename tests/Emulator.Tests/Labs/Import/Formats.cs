namespace Emulator.Tests.Labs.Import;

/// <summary>One triangle in every format, with 2.5 Gbit/s on the first link where it can be said.</summary>
internal static class Formats
{
    public static Dictionary<string, string> Triangle { get; } =
        new()
        {
            ["lab"] = """
                links:
                  - {ends: [NO, 1], capacity: 2.5G}
                  - [NO, São Paulo]
                  - [1, São Paulo]
                """,
            ["csv"] = """
                Source,Target,Capacity (Gbit/s)
                NO,1,2.5
                1,São Paulo,
                NO,São Paulo,
                """,
            ["spreadsheet"] = """
                sep=;
                Backbone, spring;;
                ;;
                FROM;TO;capacity_mbps
                "NO";1;2.500,0

                1; São Paulo ;
                NO;São Paulo;
                ;;
                """,
            ["graphml"] = """
                <?xml version="1.0"?>
                <graphml xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:y="http://www.yworks.com/xml/graphml">
                  <key id="l" for="node" attr.name="Label"/><key id="c" for="edge" attr.name="capacity"/>
                  <graph edgedefault="directed">
                    <node id="n0"><data key="l">NO</data></node>
                    <node id="1"/>
                    <node id="n2"><data key="g"><y:ShapeNode><y:NodeLabel>São
                      Paulo</y:NodeLabel></y:ShapeNode></data></node>
                    <edge source="n0" target="1"><data key="c">2.5e9</data></edge>
                    <edge source="1" target="n0"><data key="c">2.5G</data></edge>
                    <edge source="1" target="n2"/><edge source="n0" target="n2"/>
                  </graph>
                </graphml>
                """,
            ["gml"] = """
                Creator "a [test]"
                graph [
                  # a comment
                  node [ id 0 label "NO" ] node [ id 5 label "1" ] node [ id 2 LABEL "S&#227;o Paulo" ]
                  edge [ source 0 target 5 capacity "2.5 Gbps" ] edge [ source 5 target 2 ] edge [ source 0 target 2 ]
                ]
                """,
            ["json"] = """
                {"Nodes": [{"name": "NO"}, {"name": "1"}, {"name": "S\u00e3o Paulo"}],
                 "links": [{"source": 0, "target": 1, "capacity": 2500000000}, {"source": 1, "target": 2}, {"source": 0, "target": 2}]}
                """,
            ["containerlab"] = """
                topology:
                  nodes: {NO: , 1: {kind: linux}, São Paulo: {}}
                  links:
                    - endpoints: ["NO:eth1", "1:eth1"]
                    - endpoints: [{node: 1, interface: eth2}, {node: São Paulo, interface: eth1}]
                    - endpoints: ["NO:eth2", "São Paulo:eth2"]
                    - endpoints: ["NO:eth3", "host:tap"]
                """,
            ["pyntm"] = """
                INTERFACES_TABLE
                node_object_name|remote_node_object_name|name|cost|capacity
                NO|1|a|1|2500
                1|NO|b|1|2500
                1|São Paulo|c|1|10
                NO|São Paulo|d|1|10

                DEMANDS_TABLE
                source|dest|traffic|name
                NO|1|5|x
                """.Replace('|', '\t'),
            ["sndlib-xml"] = """
                <network><networkStructure>
                  <nodes><node id="NO"/><node id="1"/><node id="São Paulo"/></nodes>
                  <links>
                    <link><source>NO</source><target>1</target></link><link><source>1</source><target>São Paulo</target></link>
                    <link><source>NO</source><target>São Paulo</target></link>
                  </links>
                </networkStructure></network>
                """,
        };
}
