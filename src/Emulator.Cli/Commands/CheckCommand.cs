using System.CommandLine;
using Emulator.Cli.Views;
using Emulator.Experiments.Results;
using Emulator.Labs;
using Emulator.Labs.Reading;
using Emulator.Model;
using Emulator.Simulation.Checking;

namespace Emulator.Cli.Commands;

internal sealed class CheckCommand
{
    private const int MostSeeds = 1_000_000;

    private readonly Command command = new(
        "check",
        "Play random schedules of faults, and judge them by the invariants.\n"
            + "Example: mplsemu check labs/first-failover.yaml --seeds 100"
    );

    private readonly Option<int> seeds = new("--seeds")
    {
        Description = "How many schedules",
        HelpName = "N",
        DefaultValueFactory = _ => 100,
    };
    private readonly Option<bool> keepLarge = new("--no-shrink") { Description = "Only list the seeds that fail" };

    private readonly Option<string> folder = new("--out")
    {
        Description = "Write the results, junit.xml and any counterexample.yaml into this folder",
        HelpName = "DIR",
    };

    private readonly LabFlags flags;
    private readonly PlanFlag plan;
    private readonly StrictFlag strict;
    private readonly Variants variants;

    private CheckCommand()
    {
        flags = new LabFlags(command);
        plan = new PlanFlag(command);
        strict = new StrictFlag(command);
        variants = new Variants(command, flags, strict);
        Array.ForEach<Option>([seeds, keepLarge, folder], command.Add);
        command.SetAction((parsed, stop) => Task.Run(() => Run(parsed, stop), CancellationToken.None));
    }

    public static Command Create() => new CheckCommand().command;

    private static void Write(CheckResult result, string? replay)
    {
        VerdictView.Reasons(
            [
                .. result.Failed.SelectMany(seed =>
                    seed.Violations.Select(found => found with { Message = $"seed {seed.Seed}: {found.Message}" })
                ),
            ],
            result.Findings
        );
        if (replay is not null)
        {
            Terminal.Heading("The smallest lab that still fails. Save it, and replay it with: mplsemu run FILE");
            Terminal.Line(replay);
        }

        VerdictView.LastLine(
            $"{result.Seeds.Count - result.Failed.Count} of {Plural.Of(result.Seeds.Count, "seed")} passed, "
                + $"with {result.Seeds.Sum(seed => seed.Events)} events in all",
            result.Findings
        );
    }

    private int Run(ParseResult parsed, CancellationToken stop)
    {
        if (parsed.GetValue(seeds) is < 1 or > MostSeeds)
        {
            throw new InputException(
                seeds.Name,
                $"It cannot be {parsed.GetValue(seeds)}.",
                $"Write a number from 1 to {MostSeeds}."
            );
        }

        if (variants.AreAsked(parsed, folder))
        {
            return variants.Compare(parsed, new LabOverrides(), variant =>
                Summary.Of(Play(plan.Apply(variant, parsed, stop), shrink: false))
            );
        }

        var lab = flags.LoadWithTunnels(parsed);
        using var output = parsed.GetValue(folder) is { } path ? new ResultFolder(path) : null;
        var result = Play(plan.Apply(lab, parsed, stop), shrink: !parsed.GetValue(keepLarge));
        var replay = result.Counterexample;
        var document = result.ToJson();
        document["counterexample"] = replay;
        output?.Write("result.json", Json.Text(document));
        output?.Write("junit.xml", result.ToJUnit().ToString());
        if (replay is not null)
        {
            output?.Write("counterexample.yaml", replay);
        }

        output?.Commit();
        if (flags.Json(parsed))
        {
            Terminal.Document(document);
        }
        else
        {
            Write(result, replay);
        }

        return strict.ExitCode(parsed, result.Failed.Count == 0, result.Findings);

        CheckResult Play(Lab each, bool shrink) =>
            Counting.WithProgress("Seeds", progress => Check.Run(each, parsed.GetValue(seeds), shrink, progress, stop));
    }
}
