using System.CommandLine;
using Emulator.Experiments;
using Emulator.Experiments.Results;
using Emulator.Model;
using Emulator.Protection;

namespace Emulator.Cli.Commands;

internal static class SchemesCommand
{
    public static Command Create()
    {
        var name = new Argument<string?>("NAME") { Description = "Show this scheme's options", Arity = ArgumentArity.ZeroOrOne };
        var json = new Option<bool>("--json") { Description = "Print one JSON document" };
        var command = new Command("schemes", "List the protection schemes.\nExample: mplsemu schemes ssr-plus") { name, json };
        name.CompletionSources.Add(_ => SchemeCatalog.All.Select(entry => entry.Name));
        command.SetAction(parsed =>
        {
            var one = parsed.GetValue(name) is { } asked ? Find(asked) : null;
            IReadOnlyList<SchemeEntry> schemes = one is null ? SchemeCatalog.All : [one];
            if (parsed.GetValue(json))
            {
                Terminal.Document(SchemesJson.Of(schemes));
                return Exit.Done;
            }

            Terminal.Table(["Scheme", "What it does", "Source"], schemes.Select(s => new[] { s.Name, s.Summary, s.Source }));
            if (one is { Options.Length: > 0 })
            {
                Terminal.Heading("Options (--option NAME=VALUE, or protection.options in the lab)");
                Terminal.Table(
                    ["Option", "Default", "Meaning", "Values"],
                    one.Options.Select(option => new[] { option.Name, option.Default, option.Summary, option.Expects })
                );
            }
            else
            {
                Terminal.Line(one is null ? "For a scheme's options: mplsemu schemes NAME" : "It has no options.");
            }

            return Exit.Done;
        });
        return command;
    }

    private static SchemeEntry Find(string name) =>
        SchemeCatalog.Find(name.ToLowerInvariant())
        ?? throw new InputException(
            "NAME",
            $"There is no scheme '{name}'.",
            Spelling.Suggest(name, SchemeCatalog.All.Select(s => s.Name))
        );
}
