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

        static string Names(string path) =>
            string.Join(' ', Directory.GetFiles(path).Select(Path.GetFileName).Order(StringComparer.Ordinal));
    }
}
