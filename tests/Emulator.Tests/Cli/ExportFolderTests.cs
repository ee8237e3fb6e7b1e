using Emulator.Tests.Support;

namespace Emulator.Tests.Cli;

[Collection(nameof(WholeProcess))]
public class ExportFolderTests
{
    [Fact]
    public async Task AnEarlierExportIsSetAsideAndTheUsersFilesStay()
    {
        using var folder = new TempFolder();
        using var screen = new Screen();
        var ring = Path.Combine(Needs.Repository, "labs", "live-ring.yaml");
        Assert.Equal(0, await screen.MplsemuAsync("export", ring, "--to", "containerlab", "--frr", "D", "--out", folder.Root));
        var lab = folder.Write("pair.yaml", "links: [[A, Z]]");
        folder.Write("own.clab.yml", """binds: ["own.yaml:/etc/mplsemu/router.yaml:ro"]""");
        folder.Write("own.yaml", "mine");

        Assert.Equal(0, await screen.MplsemuAsync("export", lab, "--to", "containerlab", "--out", folder.Root, "--force"));

        Assert.Equal("A.yaml Z.yaml own.clab.yml own.yaml pair.clab.yml pair.rest.yaml pair.yaml", Names(folder.Root));
        Assert.Equal("B.yaml C.yaml D.frr.conf frr-daemons ring.clab.yml ring.rest.yaml", Names(folder["earlier-1"]));
    }

    [Fact]
    public async Task AnExportStaysWholeIfNoneOfItIsReplacedOrItIsTheInput()
    {
        using var folder = new TempFolder();
        using var screen = new Screen();
        var ring = folder.Write("ring.yaml", "links: [[A, B]]");
        var pair = folder.Write("pair.yaml", "links: [[P, Q]]");
        var output = folder["out"];
        Assert.Equal(0, await screen.MplsemuAsync("export", ring, "--to", "containerlab", "--out", output));
        Assert.Equal(0, await screen.MplsemuAsync("export", pair, "--to", "containerlab", "--out", output));
        var rest = Path.Combine(output, "ring.rest.yaml");
        File.WriteAllText(rest, File.ReadAllText(rest).Replace("name: ring", "name: other", StringComparison.Ordinal));

        var topology = Path.Combine(output, "ring.clab.yml");
        Assert.Equal(0, await screen.MplsemuAsync("export", topology, "--to", "containerlab", "--out", output, "--force"));

        Assert.Equal(
            "A.yaml B.yaml P.yaml Q.yaml other.clab.yml other.rest.yaml pair.clab.yml pair.rest.yaml ring.clab.yml ring.rest.yaml",
            Names(output)
        );
    }

    private static string Names(string path) =>
        string.Join(' ', Directory.GetFiles(path).Select(Path.GetFileName).Order(StringComparer.Ordinal));
}
