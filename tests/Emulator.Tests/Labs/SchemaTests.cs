using Emulator.Experiments;
using Emulator.Experiments.Results;
using Emulator.Labs.Writing;
using Emulator.Simulation.Checking;
using Emulator.Tests.Support;

namespace Emulator.Tests.Labs;

public class SchemaTests
{
    private const string Validator = """
        import json, sys, jsonschema, yaml
        schema = json.load(sys.stdin)
        jsonschema.Draft7Validator.check_schema(schema)
        for path in sys.argv[1:]:
            for error in jsonschema.Draft7Validator(schema).iter_errors(yaml.safe_load(open(path, encoding="utf-8"))):
                print(path, error.message[:200])
        """;

    [Fact]
    public void EveryShippedLabPassesAndASlipDoesNot()
    {
        using var folder = new TempFolder();
        var written = Enumerable
            .Range(1, 10)
            .Select(seed =>
                folder.Write(
                    $"{seed}.yaml",
                    LabWriter.Write(RandomSchedule.For(TestLab.Load("labs/priced-links.yaml") with { Seed = seed }))
                )
            );
        var slip = folder.Write("slip.yaml", "links: [[A, B]]\nprotection: {agianst: nodes}");

        var outcome = Shell.Run(
            Needs.Python("jsonschema", "yaml"),
            [
                "-c",
                Validator,
                .. Directory.GetFiles(Path.Combine(Needs.Repository, "labs"), "*.yaml", SearchOption.AllDirectories),
                .. written,
                slip,
            ],
            Json.Text(LabSchema.Of(SchemeCatalog.All))
        );

        Assert.Equal("", outcome.Error);
        Assert.True(outcome.Output.Trim().Split('\n') is [var only] && only.Contains("agianst"), outcome.Output);
    }
}
