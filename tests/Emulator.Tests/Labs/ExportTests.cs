using Emulator.Labs.Reading;
using Emulator.Labs.Writing;
using Emulator.Tests.Support;

namespace Emulator.Tests.Labs;

public sealed class ExportTests : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly string lab;

    public ExportTests() =>
        lab = folder.Write(
            "lab.yaml",
            """
            routers: ['=1+1', 'a,"b"', '<São & \>']
            links:
              - {ends: ['=1+1', 'a,"b"'], capacity: 1.125G, delay: 1.25ms, srlgs: [x, y]}
              - {ends: ['=1+1', '<São & \>'], capacity: 2T, metric: 7}
              - {ends: ['a,"b"', '<São & \>'], delay: 125us}
            tunnels: [{name: '@t', from: '=1+1', to: 'a,"b"', bandwidth: 1.234M}]
            """
        );

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("csv", "links.csv")]
    [InlineData("graphml", "network.graphml")]
    public void AnExportImportsAsTheSameNetwork(string format, string file)
    {
        Assert.Equal(0, Shell.Mplsemu("export", lab, "--to", format, "--out", folder.Root).ExitCode);
        var original = TestLab.Load(lab);
        var read = TestLab.Load(folder[file], new LabOverrides { Tunnels = format == "csv" ? folder["tunnels.csv"] : null });

        Assert.Equal(LabWriter.Write(original), LabWriter.Write(read with { Name = "lab" }));
        Assert.DoesNotContain(File.ReadLines(folder[file]), line => line.StartsWith('='));
    }

    [Fact]
    public void GraphvizKeepsNamesAsText()
    {
        var dot = Shell.Mplsemu("export", lab, "--to", "graphviz").Output;

        Assert.Contains("""n1 [label="a,\"b\""];""", dot);
        Assert.Contains("""n2 [label="<São &amp; \\>"];""", dot);
        Assert.Equal(3, dot.Split(" -- ").Length - 1);
    }

    [Fact]
    public void ImportWritesALabAndReplacesNoFileUnasked()
    {
        var (links, before) = (folder.Write("links.csv", "A,B\nB,C\nC,A"), File.ReadAllText(lab));

        Assert.Equal(2, Shell.Mplsemu("import", links, "--out", lab).ExitCode);
        Assert.Equal(before, File.ReadAllText(lab));
        Assert.Equal(0, Shell.Mplsemu("import", links, "--tunnels", "uniform:6M", "--out", lab, "--force").ExitCode);
        Assert.Equal(6, TestLab.Load(lab).Tunnels.Count);
    }
}
