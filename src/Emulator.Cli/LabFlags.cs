using System.CommandLine;
using Emulator.Experiments;
using Emulator.Labs;
using Emulator.Labs.Import;
using Emulator.Labs.Reading;
using Emulator.Model;

namespace Emulator.Cli;

/// <summary>The argument LAB, and the flags that every command on a lab shares.</summary>
internal sealed class LabFlags
{
    private readonly Argument<string> file = new("LAB")
    {
        Description = "A lab file, any network file that mplsemu imports, or a folder of configurations",
    };
    private readonly Option<string> scheme = new("--scheme") { Description = "The protection scheme", HelpName = "NAME" };
    private readonly Option<string> against = new("--against") { Description = "The failures to protect against" };
    private readonly Option<string> seed = new("--seed") { Description = "Seeds every random choice", HelpName = "N" };

    private readonly Option<string> tunnels = new("--tunnels")
    {
        Description = "Replace the file's tunnels, with 1 Mbit/s each; or give uniform:TOTAL, gravity:TOTAL or a CSV file",
        HelpName = "full-mesh|random:N",
    };

    private readonly Option<string[]> set = new("--set")
    {
        Description = "Change a setting of the lab file",
        HelpName = "KEY=VALUE",
    };
    private readonly Option<string[]> option = new("--option")
    {
        Description = "Set an option of the scheme",
        HelpName = "NAME=VALUE",
    };
    private readonly Option<bool> installed = new("--installed-capacities")
    {
        Description = "Use an imported file's installed capacities",
    };
    private readonly Option<string[]> columns = new(ColumnMap.Flag)
    {
        Description = "Say what a table's columns mean, as in source=Local,target=Far",
        HelpName = "MEANING=NAME",
    };
    private readonly Option<bool> json = new("--json") { Description = "Print one JSON document" };

    public LabFlags(Command command)
    {
        against.CompletionSources.Add("links", "nodes", "srlgs", "all");
        scheme.CompletionSources.Add(_ => SchemeCatalog.All.Select(entry => entry.Name));
        command.Add(file);
        foreach (var flag in new Option[] { scheme, against, seed, tunnels, set, option, installed, columns, json })
        {
            command.Add(flag);
        }
    }

    /// <summary>Those of the lab that was loaded last.</summary>
    public IReadOnlyList<Problem> Warnings { get; private set; } = [];

    public bool Json(ParseResult parsed) => parsed.GetValue(json);

    public string File(ParseResult parsed) => parsed.GetRequiredValue(file);

    /// <param name="more">The overrides of the command's own flags. Their settings come last.</param>
    public Lab Load(ParseResult parsed, LabOverrides? more = null)
    {
        more ??= new LabOverrides();
        var overrides = more with
        {
            Settings =
            [
                .. Pairs(parsed, set, ""),
                .. Pairs(parsed, option, "protection.options."),
                .. Single(parsed, scheme, "protection.scheme"),
                .. Single(parsed, against, "protection.against"),
                .. Single(parsed, seed, "seed"),
                .. more.Settings,
            ],
            Tunnels = parsed.GetValue(tunnels),
            InstalledCapacities = parsed.GetValue(installed),
            Columns = parsed.GetValue(columns) ?? [],
            OneScheme = parsed.GetValue(scheme) is not null,
        };
        var problems = new Problems(File(parsed));
        var lab = new LabLoader(SchemeCatalog.All) { Overrides = overrides }.Load(problems);
        Warnings = [.. problems.Warnings.DistinctBy(warning => warning.ToString())];
        foreach (var warning in Warnings)
        {
            Terminal.Note($"warning: {warning}");
        }

        return lab;
    }

    /// <summary>For commands that have nothing to do without tunnels.</summary>
    public Lab LoadWithTunnels(ParseResult parsed, LabOverrides? more = null) =>
        Load(parsed, more) is var lab && (lab.Tunnels.Count > 0 || lab.Events.OfType<AddEvent>().Any())
            ? lab
            : throw new InputException(
                File(parsed),
                "The file has no tunnels.",
                "Add some, or use --tunnels full-mesh or --tunnels random:100."
            );

    private static IEnumerable<(string, string, string)> Single(ParseResult parsed, Option<string> flag, string key) =>
        parsed.GetValue(flag) is { } value ? [(flag.Name, key, value)] : [];

    private static IEnumerable<(string, string, string)> Pairs(ParseResult parsed, Option<string[]> flag, string prefix) =>
        (parsed.GetValue(flag) ?? []).Select(pair =>
            pair.Split('=', 2) is [var key, var value]
                ? (flag.Name, prefix + key, value)
                : throw new InputException(flag.Name, $"'{pair}' has no value.", $"Write {flag.Name} {flag.HelpName}.")
        );
}
