using System.CommandLine;
using Emulator.Cli.Views;
using Emulator.Experiments.Exporting;
using Emulator.Labs;
using Emulator.Live.Containerlab;
using Emulator.Live.Layout;
using Emulator.Model;

namespace Emulator.Cli.Commands;

internal sealed class ExportCommand
{
    private static readonly Format[] Formats =
    [
        new("containerlab", export => ContainerlabExport.Files(export.Blueprint()), EarlierExports.In),
        new("graphml", export => [("network.graphml", GraphExport.GraphMl(export.Lab))]),
        new("graphviz", export => [("network.dot", GraphExport.Graphviz(export.Lab))]),
        new("csv", export => GraphExport.Tables(export.Lab)),
    ];

    private readonly Command command = new(
        "export",
        "Write a lab in another tool's format.\n"
            + "Example: mplsemu export labs/live-ring.yaml --to containerlab --hosts A,C --out ring"
    );

    private readonly Option<string> format = new("--to") { Description = "The format", Required = true };
    private readonly Option<string> folder = new("--out") { Description = "Write the files into this folder", HelpName = "DIR" };
    private readonly Option<bool> force = new("--force") { Description = "Replace files that are there" };
    private readonly LabFlags flags;
    private readonly PlanFlag plan;
    private readonly ExtrasFlags extras;

    private ExportCommand()
    {
        format.CompletionSources.Add([.. Formats.Select(each => each.Name)]);
        Array.ForEach<Option>([format, folder, force], command.Add);
        flags = new LabFlags(command);
        plan = new PlanFlag(command);
        extras = new ExtrasFlags(command);
        command.SetAction((parsed, stop) => Task.Run(() => Run(parsed, stop), CancellationToken.None));
    }

    public static Command Create() => new ExportCommand().command;

    private int Run(ParseResult parsed, CancellationToken stop)
    {
        var name = parsed.GetRequiredValue(format).ToLowerInvariant();
        var chosen = Array.Find(Formats, each => each.Name == name)
            ?? throw new InputException(
                format.Name,
                $"There is no format '{name}'.",
                Spelling.Suggest(name, Formats.Select(each => each.Name))
            );
        var lab = flags.Load(parsed);
        var files = chosen.Files(new Export(lab, () => extras.Apply(plan.Apply(lab, parsed, stop), parsed))).ToList();
        if (parsed.GetValue(folder) is not { } path)
        {
            Console.Out.Write(
                flags.Json(parsed) ? throw new InputException("--json", "It lists the files that were written.", "Add --out DIR.")
                : files is [var only] ? only.Text
                : throw new InputException(format.Name, $"This format has {files.Count} files.", "Add --out DIR.")
            );
            return Exit.Done;
        }

        var written = ExportFolder.Write(path, files, parsed.GetValue(force), chosen.Earlier, flags.File(parsed));
        Listing.Of(written, new Column<string>("File", file => file)).Write(flags.Json(parsed), "files", "");
        return Exit.Done;
    }

    /// <param name="Blueprint">The lab laid out on real interfaces, for the formats that need it.</param>
    private sealed record Export(Lab Lab, Func<Blueprint> Blueprint);

    /// <param name="Files">
    /// Their names are safe ones. A format of one file goes to standard output unless there is a folder.
    /// </param>
    /// <param name="Earlier">For a format whose files' names depend on the lab: those that a folder holds already.</param>
    private sealed record Format(
        string Name,
        Func<Export, IEnumerable<(string Name, string Text)>> Files,
        Func<string, IEnumerable<string[]>>? Earlier = null
    );
}
