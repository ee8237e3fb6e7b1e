using System.CommandLine;
using System.Text.Json.Nodes;
using Emulator.Cli.Views;
using Emulator.Experiments.Results;
using Emulator.Labs;
using Emulator.Labs.Reading;
using Emulator.Model;

namespace Emulator.Cli.Commands;

/// <summary>The flag <c>--vary</c>: the same command for every combination of some settings' values, side by side.</summary>
internal sealed class Variants
{
    private const int MostVariants = 256;

    private readonly Option<string[]> vary = new("--vary")
    {
        Description = "Repeat for each value of a setting, and compare",
        HelpName = "KEY=A,B,C",
    };

    private readonly LabFlags flags;
    private readonly StrictFlag strict;

    public Variants(Command command, LabFlags flags, StrictFlag strict)
    {
        this.flags = flags;
        this.strict = strict;
        command.Add(vary);
    }

    /// <param name="excluded">The command's flags that make no sense for several results.</param>
    public bool AreAsked(ParseResult parsed, params Option[] excluded) =>
        parsed.GetValue(vary) is [_, ..]
        && (
            Array.Find(excluded, flag => parsed.GetResult(flag) is { Implicit: false }) is not { } clash
                ? true
                : throw new InputException(
                    vary.Name,
                    $"It cannot be combined with {clash.Name}.",
                    "Use --json, or run one variant with --set."
                )
        );

    public int Compare(ParseResult parsed, LabOverrides overrides, Func<Lab, Summary> run)
    {
        // All are loaded first, so that a bad value is reported before any run begins.
        var variants = Combinations(parsed)
            .ConvertAll(settings =>
                (
                    Settings: settings,
                    Lab: flags.LoadWithTunnels(
                        parsed,
                        overrides with
                        {
                            Settings = [.. settings.Select(setting => (vary.Name, setting.Key, setting.Value))],
                        }
                    )
                )
            );
        var results = variants.ConvertAll(variant => (variant.Settings, Summary: run(variant.Lab)));
        var passed = results.TrueForAll(result => result.Summary.Violations.Count == 0);
        if (flags.Json(parsed))
        {
            Terminal.Document(
                new JsonObject
                {
                    ["formatVersion"] = Json.FormatVersion,
                    ["passed"] = passed,
                    ["variants"] = Json.Array(results, result => new JsonObject
                    {
                        ["settings"] = new JsonObject(
                            result.Settings.Select(s => KeyValuePair.Create<string, JsonNode?>(s.Key, s.Value))
                        ),
                        ["result"] = result.Summary.Document(),
                    }),
                }
            );
        }
        else
        {
            Terminal.Table(
                [
                    .. results[0].Settings.Select(setting => setting.Key),
                    .. results[0].Summary.Figures.Select(f => f.Heading + ">"),
                    "Verdict",
                ],
                results.Select(result =>
                    (string[])
                        [
                            .. result.Settings.Select(s => s.Value),
                            .. result.Summary.Figures.Select(f => f.Value),
                            result.Summary.Verdict,
                        ]
                )
            );
        }

        return strict.ExitCode(parsed, passed, Findings.Sum(results.ConvertAll(result => result.Summary.Findings)));
    }

    private List<(string Key, string Value)[]> Combinations(ParseResult parsed)
    {
        List<(string Key, string Value)[]> combinations =
        [
            [],
        ];
        foreach (var text in parsed.GetValue(vary)!)
        {
            if (text.Split('=', 2) is not [var key, var values] || combinations[0].Any(setting => setting.Key == key))
            {
                throw new InputException(
                    vary.Name,
                    $"'{text}' has no values, or repeats a key.",
                    "Write --vary detection.bfd.interval=3ms,10ms"
                );
            }

            combinations =
            [
                .. combinations.SelectMany(others =>
                    values.Split(',').Select(value => ((string, string)[])[.. others, (key, value)])
                ),
            ];
            if (combinations.Count > MostVariants)
            {
                throw new InputException(
                    vary.Name,
                    $"That makes more than {MostVariants} variants.",
                    "Vary fewer settings at once."
                );
            }
        }

        return combinations;
    }
}
