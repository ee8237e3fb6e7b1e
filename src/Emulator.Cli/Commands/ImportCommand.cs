using System.CommandLine;
using System.Text.Json.Nodes;
using Emulator.Labs.Reading;
using Emulator.Labs.Writing;
using Emulator.Router.Configuration;

namespace Emulator.Cli.Commands;

internal static class ImportCommand
{
    public static Command Create()
    {
        var command = new Command(
            "import",
            "Turn another tool's lab or network file, or a folder of router configurations, into a lab file.\n"
                + "Example: mplsemu import links.csv --tunnels gravity:10G --out lab.yaml"
        );
        var flags = new LabFlags(command);
        var file = new Option<string>("--out") { Description = "Write this file, not standard output", HelpName = "FILE" };
        var force = new Option<bool>("--force") { Description = "Replace a file that is there" };
        Array.ForEach<Option>([file, force], command.Add);
        command.SetAction(parsed =>
        {
            var lab = flags.Load(parsed, new LabOverrides { ModelOfImports = ProcessingModel.Queued });
            var summary = ImportSummary.Of(lab, LabContents.Of(lab), flags.File(parsed), flags.Warnings);
            var text = summary + ExportFolder.LabFile(lab);
            if (parsed.GetValue(file) is { } path)
            {
                ExportFolder.WriteLab(path, lab, parsed.GetValue(force), summary);
            }

            if (flags.Json(parsed))
            {
                Terminal.Document(new JsonObject { ["lab"] = text });
            }
            else if (parsed.GetValue(file) is null)
            {
                Console.Out.Write(text);
            }
        });
        return command;
    }
}
