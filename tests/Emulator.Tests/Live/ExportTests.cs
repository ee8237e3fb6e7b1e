using Emulator.Tests.Support;
using static Emulator.Tests.Live.Rig;

namespace Emulator.Tests.Live;

public sealed class ExportTests
{
    private const string Validator = """
        import json, sys, jsonschema, yaml
        # Python spells letters and digits differently.
        schema = json.loads(open(sys.argv[1]).read().replace(r"\\p{N}\\p{L}", r"\\w"))
        for name in sys.argv[2:]:
            jsonschema.Draft7Validator(schema).validate(yaml.safe_load(open(name)))
        """;

    [Theory]
    [InlineData("ring")]
    [InlineData("frr", "--frr", "D")]
    public void The_ready_topologies_are_what_export_writes(string name, params string[] flags)
    {
        using var folder = new TempFolder();
        Succeeds(
            Shell.Mplsemu([
                "export",
                "labs/live-ring.yaml",
                "--to",
                "containerlab",
                "--hosts",
                "A,C",
                "--out",
                folder.Root,
                .. flags,
            ])
        );

        Assert.Equal(Content(folder.Root), Content(Path.Combine(Needs.Repository, "containerlab", name)));

        static IEnumerable<(string, string)> Content(string path) =>
            Directory.GetFiles(path).Order().Select(file => (Path.GetFileName(file), File.ReadAllText(file)));
    }

    [Fact]
    public void Topologies_pass_containerlab_s_schema_and_bind_files_that_exist()
    {
        var schema = Needs.Shared("data/containerlab/clab.schema.json");
        using var folder = new TempFolder();
        var lab = folder.Write("1.yaml", """links: [["São Paulo", "NO"], ["NO", "no"], [no, "1"], ["1", "a:b"], ["1", "a:b"]]""");
        Succeeds(Shell.Mplsemu("export", lab, "--to", "containerlab", "--hosts", "1,NO", "--frr", "a:b", "--out", folder["odd"]));
        string[] topologies =
        [
            .. new[] { folder.Root, Path.Combine(Needs.Repository, "containerlab") }.SelectMany(path =>
                Directory.GetFiles(path, "*.clab.yml", SearchOption.AllDirectories)
            ),
        ];

        Assert.Equal(4, topologies.Length);
        Assert.All(topologies, file =>
            Assert.All(ContainerlabTests.Nodes(file).SelectMany(node => ContainerlabTests.List(node.Value, "binds")), bind =>
                Assert.True(File.Exists(Path.Combine(Path.GetDirectoryName(file)!, bind.Split(':')[0])), bind)
            )
        );
        var python = new[] { Needs.Program("python3"), "/usr/bin/python3" }
            .Where(File.Exists)
            .FirstOrDefault(each => Shell.Run(each, ["-c", "import jsonschema, yaml"]).ExitCode == 0);
        Assert.SkipWhen(python is null, "needs Python's jsonschema and yaml");
        Succeeds(Shell.Run(python, ["-c", Validator, schema, .. topologies]));
    }

    [Fact]
    public void A_file_is_replaced_only_when_asked()
    {
        using var folder = new TempFolder();
        string[] export = ["export", "labs/live-ring.yaml", "--to", "containerlab", "--out", folder.Root];
        folder.Write("C.yaml", "mine");

        Assert.Equal(2, Shell.Mplsemu(export).ExitCode);
        Assert.Equal("mine", File.ReadAllText(Directory.GetFiles(folder.Root).Single()));
        Succeeds(Shell.Mplsemu([.. export, "--force"]));
        Assert.Equal(6, Directory.GetFiles(folder.Root).Length);
    }
}
