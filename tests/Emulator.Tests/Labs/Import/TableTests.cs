using System.Text.Json;
using Emulator.Labs;
using Emulator.Labs.Documents;
using Emulator.Labs.Reading;
using Emulator.Model;
using Emulator.Tests.Support;

namespace Emulator.Tests.Labs.Import;

/// <summary>Whatever in a table or graph could change a result is used, or named in a warning.</summary>
public sealed class TableTests
{
    private static readonly LabOverrides Mesh = new()
    {
        Tunnels = "full-mesh",
        Settings = [("--scheme", "protection.scheme", "none")],
    };

    [Theory]
    [InlineData("reverse-cost.csv", "C A")]
    [InlineData("one-row-a-direction.csv", "C A")]
    [InlineData("ospf-column.tsv", "C B A")]
    [InlineData("wide-metrics.csv", "C B A")]
    public void Metrics_decide_each_direction(string file, string back)
    {
        var paths = Case(file, Mesh).Paths();
        Assert.Contains("A B C", paths);
        Assert.Contains(back, paths);
    }

    [Theory]
    [InlineData("bps-column.csv", "10G 1G 10G", "")]
    [InlineData("local-remote.csv", "10G 1G 10G", "")]
    [InlineData("link-is-down.json", "10G 10G", "down are left out: A-C")]
    [InlineData("blank-metric.csv", "0 0 0", ":3: Links without a metric")]
    public void Capacities_are_read_and_gaps_are_named(string file, string capacities, string warning)
    {
        var read = Case(file);
        Assert.Equal(capacities, string.Join(' ', read.Lab.Network.Links.Select(link => Units.Bandwidth(link.Capacity ?? 0))));
        Assert.Contains(warning, read.Warnings);
    }

    [Theory]
    [InlineData("source,target,delay\nA,B,2ms\nB,C,n/a", ":3: Links without a delay")]
    [InlineData("source,target,mtu\nA,B,9000", "not used: mtu")]
    [InlineData("source,target,status\nA,B,up\nB,C,testing", "not used: status")]
    [InlineData("source,target,status\nA,B,up\nB,A,up\nB,C,up\nC,B,down", "down are left out: C-B")]
    [InlineData("source,target,metric\nA,B,7\nB,C,16777214\nC,D,9", "rounded and capped")]
    [InlineData("graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 loss 0.1 ] ]", "not used: loss")]
    [InlineData("graph [ node [ id 1 type \"switch\" ] node [ id 2 ] edge [ source 1 target 2 ] ]", "are taken for routers")]
    [InlineData(
        "graph [ node [ id 1 ] node [ id 2 ] node [ id 3 status \"down\" ] edge [ source 1 target 2 ] edge [ source 1 target 3 ] ]",
        "'3' is down"
    )]
    public void What_is_not_used_is_named(string text, string warning) =>
        Assert.Contains(warning, Imported.FromText(text).Warnings);

    [Theory]
    [InlineData("P", "Q")]
    [InlineData("A", "B")]
    public void A_corner_gives_the_unit(string p, string q) =>
        Assert.Equal(
            [2000, 3000],
            Imported
                .From([("lab", $"links: [[{p}, {q}]]\ntunnels: t.csv"), ("t.csv", $"(Gbit/s),{p},{q}\n{p},0,2\n{q},3,0")], "lab")
                .Lab.Tunnels.Select(tunnel => Units.Megabits(tunnel.Bandwidth))
        );

    [Theory]
    [InlineData("source,target,capacity,delay\n,,Gbit/s,us\nA,B,10,500")]
    [InlineData("source;target;capacity;delay\nname;name;[Gbps];(µs)\nA;B;10;500")]
    [InlineData("Near,Far,Line (Gbps),capacity,Lag\nA,B,10,1,500", "source=Near,target=far", "capacity=Line,delay (us)=Lag")]
    [InlineData(
        "graph [ node [ id \"A\" ] node [ id \"B\" ] edge [ source \"A\" target \"B\" q 10 lag \"500us\" ] ]",
        "capacity (G)=q,delay=lag"
    )]
    public void Units_and_meanings_may_stand_apart(string text, params string[] columns)
    {
        var link = Assert.Single(Imported.FromText(text, new LabOverrides { Columns = columns }).Lab.Network.Links);
        Assert.Equal(("A-B", 10_000_000_000, 500), (link.Name, link.Capacity, link.Delay.TotalMicroseconds));
    }

    [Theory]
    [InlineData(
        "Near,Far,Speed\nA,B,1G",
        "among the columns 'Near', 'Far', 'Speed'. Begin the file with a header that calls them source and target, or add --columns"
    )]
    [InlineData("source,target\n", "Add a row for each link")]
    [InlineData("source,target\nA,B", "There is no column 'x'", "metric=x")]
    [InlineData("source,target\nA,B", "Did you mean 'metric'", "metrik=x")]
    [InlineData("name: x\nlinks:\n  - [A, B]\n  - [B, C]\ndefaults:\n\tdelay: 2ms", ":6: This line is indented with a tab")]
    public void Errors_say_what_to_do(string text, string message, params string[] columns) =>
        Assert.Contains(
            message,
            Assert.Throws<InputException>(() => Imported.FromText(text, new LabOverrides { Columns = columns })).Message
        );

    [Fact]
    public void A_limit_ends_the_reading()
    {
        // The faulty row after the limit is never reached.
        var rows = string.Concat(Enumerable.Repeat("A,B\n", (2 * Limits.Links) + 1));
        var error = Assert.Throws<InputException>(() => TestLab.Parse($"source,target\n{rows}A,B,C"));
        Assert.Contains("more than 100,000 rows", Assert.Single(error.Problems).Cause);
    }

    [Fact]
    public void Generated_names_fit_into_a_lab()
    {
        var read = Imported.FromText(
            $"source,target\n{new string('a', 100)},{new string('b', 100)}\n{new string('a', 100)},{new string('b', 100)}",
            Mesh
        );
        Assert.Equal(2, TestLab.Parse(read.Written).Tunnels.Count);
    }

    [Theory]
    [InlineData("source,target\nS\u00E3o,B\nSa\u0303o,C")]
    [InlineData("links: [[S\u00E3o, B], [\"Sa\\u0303o\", C]]")]
    public void An_accent_is_the_same_however_it_is_saved(string text) =>
        Assert.Equal(["São", "B", "C"], Imported.FromText(text).Routers);

    [Fact]
    public void Composition_agrees_with_Python()
    {
        const string script = """
            import json, random, unicodedata as u
            random.seed(1)
            whole = [chr(c) for c in range(0xC0, 0xD7A4) if u.normalize("NFC", chr(c)) == chr(c) != u.normalize("NFD", chr(c))]
            texts = [u.normalize("NFD", c) for c in whole] + [random.choice("aeouêơâ") + "".join(random.sample("\u0301\u0323\u0302\u031b\u0328", 2)) for _ in range(300)]
            print(json.dumps([[text, u.normalize("NFC", text)] for text in texts]))
            """;
        var pairs = JsonSerializer.Deserialize<string[][]>(Shell.Run(Needs.Program("python3"), ["-c", script]).Output)!;
        Assert.Equal(pairs.Select(pair => pair[1]), pairs.Select(pair => Composition.Of(pair[0])));
    }

    [Fact]
    public void A_REPETITA_graph_has_its_units_and_takes_its_demands()
    {
        const string graph =
            "NODES 2\nlabel x y\nP 0 0\nQ 0 0\n\nEDGES 2\nlabel src dest weight bw delay\ne0 0 1 5 2000 700\ne1 1 0 9 2000 700\n";
        var read = Imported.From(
            [
                ("lab", "network: a.graph\ntunnels: a.demands"),
                ("a.graph", graph),
                ("a.demands", "DEMANDS 1\nlabel src dest bw\nd0 1 0 1500\n"),
            ],
            "lab"
        );
        Assert.Contains("{capacity: 2M, delay: 700us}", read.Written);
        Assert.Contains("{ends: [P, Q], metric: 5, reverse: {metric: 9}}", read.Written);
        Assert.Contains("from: Q, to: P, bandwidth: 1.5M", read.Written);
        Assert.Contains(
            "has 1 of its 2 rows",
            Assert.Throws<InputException>(() => TestLab.Parse(graph[..graph.IndexOf("e1", StringComparison.Ordinal)])).Message
        );
    }

    private static Imported Case(string file, LabOverrides? overrides = null) =>
        Imported.From(Needs.Shared($"cases/files/{file}"), overrides);
}
