using System.Text;
using Emulator.Experiments;
using Emulator.Experiments.Results;
using Emulator.Labs;
using Emulator.Labs.Reading;
using Emulator.Labs.Writing;
using Emulator.Model;
using Emulator.Tests.Support;

namespace Emulator.Tests.Labs.Import;

public sealed class ImportTests : IDisposable
{
    private readonly TempFolder folder = new();

    public static TheoryData<string> FormatNames => [.. Formats.Triangle.Keys];

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("sndlib/polska.txt", 12, 18, 66)]
    [InlineData("sndlib/nobel-us.txt", 14, 21, 91)]
    [InlineData("sndlib/nobel-germany.txt", 17, 26, 121)]
    [InlineData("sndlib/nobel-eu.txt", 28, 41, 378)]
    [InlineData("sndlib/germany50.xml", 50, 88, 662)]
    [InlineData("sndlib/abilene.txt", 12, 15, 132)]
    [InlineData("sndlib/janos-us.txt", 26, 42, 650, "both directions")]
    [InlineData("sndlib/brain.txt", 161, 166, 14311, "Modules that cannot be read", "both directions")]
    [InlineData("sndlib/ta1.txt", 24, 55, 396, "Parallel")]
    [InlineData("topology-zoo/AttMpls.gml", 25, 57, 0, "Parallel")]
    [InlineData("topology-zoo/AttMpls.graphml", 25, 57, 0, "Parallel")]
    [InlineData("topology-zoo/Geant2012.graphml", 40, 61, 0, "without coordinates")]
    [InlineData(
        "topology-zoo/Interoute.gml",
        110,
        156,
        0,
        "junctions",
        "repeated label",
        "to itself",
        "Parallel",
        "without coordinates"
    )]
    [InlineData(
        "topology-zoo/Interoute.graphml",
        110,
        156,
        0,
        "junctions",
        "repeated label",
        "to itself",
        "Parallel",
        "without coordinates"
    )]
    [InlineData("topology-zoo/DeutscheTelekom.graphml", 39, 62, 0, "4 separate parts")]
    [InlineData("topology-zoo/Uran.gml", 24, 24, 0, "without coordinates")]
    [InlineData("topology-zoo/Cogentco.graphml", 197, 245, 0, "junctions", "repeated label", "Parallel", "without coordinates")]
    [InlineData("topology-zoo/Kdl.graphml", 754, 899, 0, "junctions", "repeated label", "Parallel", "without coordinates")]
    [InlineData("topohub/gabriel-100.gml", 100, 186, 0)]
    [InlineData("topohub/gabriel-500.gml", 500, 982, 0)]
    [InlineData(
        "containerlab/frr01.clab.yml",
        3,
        3,
        0,
        "is not at",
        "is not at",
        "is not at",
        "no routers are left out",
        "Nothing says otherwise"
    )]
    [InlineData("pyntm/flex_model_parallel_source_dest_lsps.csv", 5, 4, 4, "manual_metric")]
    public void APublicFileHasItsCountsAndPlans(string file, int routers, int links, int tunnels, params string[] warnings)
    {
        var path = Needs.Shared($"data/{file}");
        var problems = new Problems(path);
        var lab = new LabLoader(SchemeCatalog.All).Load(problems);

        Assert.Equal((routers, links, tunnels), (lab.Network.Routers.Count, lab.Network.Links.Count, lab.Tunnels.Count));
        Assert.Collection(
            problems.Warnings,
            [.. warnings.Select(cause => (Action<Problem>)(w => Assert.Contains(cause, w.Cause)))]
        );
        Assert.Equal(LabWriter.Write(lab), LabWriter.Write(TestLab.Parse(LabWriter.Write(lab))));
        var plan = TestLab
            .Load(path, new LabOverrides { Tunnels = "random:20" }, "protection.scheme=raft")
            .Plan(TestContext.Current.CancellationToken);
        Assert.Contains(plan.Placements, placement => placement.Working is not null);
    }

    [Theory]
    [InlineData("sndlib/polska.txt", "sndlib/polska.xml")]
    [InlineData("sndlib/polska.txt", "topohub/polska.json")]
    [InlineData("topology-zoo/Uran.gml", "topology-zoo/Uran.graphml")]
    [InlineData("topology-zoo/Abilene.gml", "topology-zoo/Abilene.graphml")]
    public void OneNetworkGivesOnePlanInEveryFormat(string file, string other)
    {
        Assert.Equal(Plan(file), Plan(other));

        static string Plan(string name) =>
            Json.Text(
                PlanJson.Of(
                    TestLab
                        .Load(
                            Needs.Shared($"data/{name}"),
                            new LabOverrides { Tunnels = name.Contains("polska") ? null : "random:30" }
                        )
                        .Plan(TestContext.Current.CancellationToken)
                )
            );
    }

    [Theory]
    [MemberData(nameof(FormatNames))]
    public void EveryEncodingAndLineEndingGivesTheSameNetwork(string format)
    {
        Encoding[] encodings =
        [
            new UTF8Encoding(false),
            Encoding.UTF8,
            Encoding.Unicode,
            Encoding.BigEndianUnicode,
            new UnicodeEncoding(false, false),
            Encoding.UTF32,
            Encoding.Latin1,
        ];
        foreach (var (encoding, newline) in encodings.SelectMany(each => new[] { (each, "\n"), (each, "\r\n"), (each, "\r") }))
        {
            File.WriteAllText(folder["network"], $"\n{Formats.Triangle[format]}\n\n".ReplaceLineEndings(newline), encoding);
            var network = TestLab.Load(folder["network"]).Network;

            Assert.Equal(["NO-1", "NO-São Paulo", "1-São Paulo"], network.Links.Select(link => link.Name));
            Assert.Equal(format is "containerlab" or "sndlib-xml" ? null : 2_500_000_000, network.Links[0].Capacity);
        }
    }

    [Theory]
    [InlineData("source,target,demand (Gbps)\nA,B,1.5\nB,C,0.002\nC,A,0")]
    [InlineData("Traffic;\nvon/nach (Mbit/s);A;B;C;Total\nA;-;1500,0;;1500\nB;0;-;2;2\nC;0;0;-;0\nTotal;0;1500;2;1502")]
    [InlineData("\tA\tB\tC\nA\t0\t1.5G\t0\nB\t0\t0\t2M\n")]
    [InlineData("src,dst,Mbps\nA,B,\"1,500.0\"\nB,C,2")]
    public void ATrafficMatrixIsLongOrSquare(string text)
    {
        folder.Write("traffic.csv", text);
        var lab = TestLab.Load(folder.Write("lab.yaml", "links: [[A, B], [B, C]]\ntunnels: traffic.csv"));

        Assert.Equal([("A>B", 1_500_000_000), ("B>C", 2_000_000)], lab.Tunnels.Select(tunnel => (tunnel.Name, tunnel.Bandwidth)));
    }

    [Fact]
    public void GravitySharesTheTotalByTheProductOfDegrees()
    {
        // The degrees are 1, 2 and 1, so the six pairs weigh 2, 1, 2, 2, 1, 2.
        Assert.Equal([2, 1, 2, 2, 1, 2], Megabits("gravity:10M"));
        Assert.Equal([2, 2, 2, 2, 2, 2], Megabits("uniform:12M"));

        static IEnumerable<double> Megabits(string pattern) =>
            TestLab
                .Parse($"links: [[A, B], [B, C]]\ntunnels: {pattern}")
                .Tunnels.Select(tunnel => Units.Megabits(tunnel.Bandwidth));
    }

    [Theory]
    [InlineData("source;target;capacity\nA;B;1.000", ":2: '1.000' under 'capacity' may have a decimal mark")]
    [InlineData("source,target,capacity\nA,B,\"1,000\"", ":2: '1,000' under 'capacity' may have a decimal mark")]
    [InlineData("source,target,capacity\nA,B,1,5", ":2: This row has 4 cells")]
    [InlineData("source,target,capacity\nA,B,10 MB/s", ":2: 'capacity' cannot be '10 MB/s'")]
    [InlineData("source,target\nA,\"B\nB,C\n", ":2: A quotation mark")]
    [InlineData("source,target\nA,\n", ":2: This lacks one of its two ends")]
    [InlineData("source,target\n", "no links")]
    [InlineData("source,target,demand\nA,B,1", "is a traffic matrix")]
    [InlineData("von,nach\nA,B\nB,C", "among the columns")]
    [InlineData("graph [\n node [ id 1 ]\n edge [ source 1 target 2 ]\n]", ":3: There is no router '2'")]
    [InlineData("graph [\n node [ id 1", ":2: This [ is never closed")]
    [InlineData("<graphml>\n<node id='a & b'/></graphml>", ":2: This is not valid XML")]
    public void WhatIsWrongOrAmbiguousIsNamed(string text, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => TestLab.Parse(text)).Message);

    [Fact]
    public void ANoBreakSpaceIsASpace() =>
        Assert.Equal(3, TestLab.Load(folder.Write("links.csv", "from,to\nSão Paulo,A\nSão\u00A0Paulo,B")).Network.Routers.Count);

    [Fact]
    public void AStrayByteInUtf8IsNamed()
    {
        File.WriteAllBytes(folder["links.csv"], [.. "from,to\nKöln,Zürich\nA,"u8, 0xE9]);

        Assert.Contains(
            ":3: This line is not UTF-8",
            Assert.Throws<InputException>(() => TestLab.Load(folder["links.csv"])).Message
        );
    }

    [Fact]
    public void XmlReadsNoOtherFile()
    {
        var other = new Uri(folder.Write("other.txt", "Berlin"));
        var text =
            $"<!DOCTYPE graphml [<!ENTITY name SYSTEM '{other}'>]>"
            + "<graphml><node id='a'><data key='label'>&name;</data></node></graphml>";

        Assert.Contains("undeclared entity", Assert.Throws<InputException>(() => TestLab.Parse(text)).Message);
    }

    [Theory]
    [InlineData("graph [", "a [", 1000, "nested")]
    [InlineData("<graphml>", "<a>", 1000, "nested")]
    [InlineData("graph [", "node [ id 1 ] ", Limits.Routers + 1, "The limit is 10,000")]
    public void WhatIsPastALimitIsRefused(string start, string repeated, int times, string message) =>
        Assert.Contains(
            message,
            Assert
                .Throws<InputException>(() => TestLab.Parse(start + string.Concat(Enumerable.Repeat(repeated, times)) + "]"))
                .Message
        );
}
