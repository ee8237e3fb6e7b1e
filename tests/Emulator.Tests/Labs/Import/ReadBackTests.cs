using Emulator.Experiments.Exporting;
using Emulator.Labs;
using Emulator.Labs.Writing;
using Emulator.Live.Containerlab;
using Emulator.Live.Layout;
using Emulator.Tests.Support;

namespace Emulator.Tests.Labs.Import;

/// <summary>Every export reads back as the same lab.</summary>
public sealed class ReadBackTests
{
    private static readonly string[] Awkward =
    [
        "Duct 1, north",
        "a|b",
        "a;b\\",
        "# x",
        "Total",
        "=1",
        "'=1",
        "n/a",
        "source",
        "NO",
        "1",
        "a: b",
        "<&>",
        "\"q\"",
        "São",
    ];

    [Fact]
    public void The_labs_that_we_ship()
    {
        var files = Directory.GetFiles(Path.Combine(Needs.Repository, "labs"), "*.yaml", SearchOption.AllDirectories);
        Assert.NotEmpty(files);
        Assert.All(files.Append("labs/configurations"), file => AssertReadsBack(TestLab.Load(file)));
    }

    [Fact]
    public void Random_labs_with_awkward_names()
    {
        var random = new Random(1);
        for (var left = Fuzz.Cases(40); left > 0; left--)
        {
            var routers = Awkward.OrderBy(_ => random.Next()).Take(3).Select(LabWriter.Text).ToList();
            var links = Enumerable
                .Range(0, random.Next(1, 5))
                .Select(_ => routers.OrderBy(_ => random.Next()).ToList())
                .Select(ends =>
                    $"{{ends: [{ends[0]}, {ends[1]}], srlgs: [{Name()}, {Name()}], {Pick("capacity: 1.5G", "capacity: 40G, members: 4", "cost: 3", "te: true")}, "
                    + $"{Pick("metric: 7", "reverse: {metric: 9, delay: 3ms}", $"affinities: [{Name()}]", "bfd: false")}}}"
                );
            AssertReadsBack(
                TestLab.Parse(
                    $"routers: [{string.Join(", ", routers)}]\nlinks: [{string.Join(", ", links)}]\n"
                        + Pick(
                            "",
                            $"tunnels: [{{name: {Name()}, from: {routers[0]}, to: {routers[1]}, {Pick("bandwidth: 3M", "bandwidth: 0", "setup-priority: 2")}}}]"
                        )
                )
            );
        }

        string Pick(params string[] choices) => choices[random.Next(choices.Length)];

        string Name() => LabWriter.Text(Pick(Awkward));
    }

    [Fact]
    public void An_export_holds_no_key()
    {
        var lab = TestLab.Parse("links: [[A, B]]\nauthentication: {key: hunter2}");
        Assert.DoesNotContain("hunter2", GraphExport.GraphMl(lab) + string.Concat(GraphExport.Tables(lab)));
    }

    private static void AssertReadsBack(Lab lab)
    {
        var expected = LabWriter.Write(lab with { Settings = lab.Settings with { Authentication = new() } });
        Assert.Equal(expected, LabWriter.Write(Imported.FromText(GraphExport.GraphMl(lab)).Lab));
        Assert.Equal(expected, LabWriter.Write(Imported.From(GraphExport.Tables(lab)).Lab));
        Assert.Equal(
            expected,
            LabWriter.Write(Imported.From(ContainerlabExport.Files(new Blueprint(lab, Extras.None)).Take(2)).Lab)
        );
    }
}
