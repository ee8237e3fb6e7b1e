using System.CommandLine;
using Emulator.Experiments;
using Emulator.Labs.Writing;

namespace Emulator.Cli.Commands;

internal static class SchemaCommand
{
    public static Command Create()
    {
        var command = new Command(
            "schema",
            "Print the JSON Schema of lab files, for your editor.\nExample: mplsemu schema > lab.schema.json"
        );
        command.SetAction(_ => Terminal.Document(LabSchema.Of(SchemeCatalog.All)));
        return command;
    }
}
