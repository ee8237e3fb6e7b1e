using System.CommandLine;
using System.Text.Json.Nodes;
using Emulator.Cli.Views;
using Emulator.Labs;
using Emulator.Model;
using Emulator.Simulation.Batches;
using Emulator.Simulation.Checking;

namespace Emulator.Cli.Commands;

internal sealed class CheckCommand : BatchCommand<CheckResult>
{
    private const int MostSeeds = 1_000_000;

    private readonly Option<int> seeds = new("--seeds")
    {
        Description = "How many schedules",
        HelpName = "N",
        DefaultValueFactory = _ => 100,
    };
    private readonly Option<bool> keepLarge = new("--no-shrink")
    {
        Description = "Only list the seeds that fail, and make no counterexample.yaml",
    };

    public CheckCommand()
        : base(
            new Command(
                "check",
                "Play random schedules of faults, and judge them by the invariants.\n"
                    + "Example: mplsemu check labs/first-failover.yaml --seeds 100"
            )
        ) => Array.ForEach<Option>([seeds, keepLarge], Command.Add);

    public static Command Create() => new CheckCommand().Command;

    protected override void Validate(ParseResult parsed)
    {
        if (parsed.GetValue(seeds) is < 1 or > MostSeeds)
        {
            throw new InputException(
                seeds.Name,
                $"It cannot be {parsed.GetValue(seeds)}.",
                $"Write a number from 1 to {MostSeeds}."
            );
        }
    }

    /// <summary>The variants of <c>--vary</c>, which have no store, show no counterexample.</summary>
    protected override CheckResult Play(ParseResult parsed, Lab lab, Batch batch, CancellationToken stop) =>
        Check.Run(lab, parsed.GetValue(seeds), shrink: !parsed.GetValue(keepLarge) && batch.Store is not null, batch, stop);

    protected override void Report(Progress progress, int done, int all)
    {
        if (done < all)
        {
            progress.Count("Seeds", done, all);
        }
        else
        {
            progress.Watch(() => "Shrinking the first seed that failed");
        }
    }

    protected override Summary Summarise(CheckResult result) => Summary.Of(result) with { Document = () => Document(result) };

    protected override IEnumerable<(string Name, string Text)> Files(CheckResult result)
    {
        yield return ("junit.xml", result.ToJUnit().ToString());
        if (result.Counterexample is { } replay)
        {
            yield return ("counterexample.yaml", replay);
        }
    }

    protected override void Write(CheckResult result, Coverage coverage)
    {
        VerdictView.Reasons(
            [
                .. result.Failed.SelectMany(seed =>
                    seed.Violations.Select(found => found with { Message = $"seed {seed.Seed}: {found.Message}" })
                ),
            ],
            result.Findings
        );
        if (result.Counterexample is { } replay)
        {
            Terminal.Heading("The smallest lab that still fails. Save it, and replay it with: mplsemu run FILE");
            Terminal.Verbatim(replay);
        }

        VerdictView.LastLine(
            coverage.IsWhole
                ? $"{result.Seeds.Count - result.Failed.Count:N0} of {Plural.Of(result.Seeds.Count, "seed")} passed, "
                    + $"with {result.Seeds.Sum(seed => seed.Events):N0} events in all"
                : VerdictView.OfPart(coverage, "seed", result.Failed.Sum(seed => seed.Violations.Count)),
            result.Findings
        );
    }

    private static JsonObject Document(CheckResult result)
    {
        var document = result.ToJson();
        document["counterexample"] = result.Counterexample;
        return document;
    }
}
