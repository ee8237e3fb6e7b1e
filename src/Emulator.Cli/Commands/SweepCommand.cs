using System.CommandLine;
using Emulator.Cli.Views;
using Emulator.Experiments.Results;
using Emulator.Labs;
using Emulator.Labs.Reading;
using Emulator.Simulation.Sweeping;
using Emulator.Web.Pages;

namespace Emulator.Cli.Commands;

internal sealed class SweepCommand
{
    private readonly Command command = new(
        "sweep",
        "Play every protected failure in turn, each from the settled network.\nExample: mplsemu sweep labs/first-failover.yaml --silent"
    );

    private readonly Option<bool> silent = new("--silent") { Description = "Make the failures silent: the carrier stays up" };
    private readonly DoublesFlag doubles = new("Add pairs of failures: a sample, or all");
    private readonly Option<bool> thorough = new("--thorough")
    {
        Description = "Let every case come to rest, and judge that too",
    };
    private readonly Option<bool> members = new("--members") { Description = "Add the failures of bundles' members" };

    private readonly Option<string> folder = new("--out")
    {
        Description = "Write the results, and junit.xml, into this folder",
        HelpName = "DIR",
    };
    private readonly LabFlags flags;
    private readonly PlanFlag plan;
    private readonly StrictFlag strict;
    private readonly Variants variants;

    private SweepCommand()
    {
        flags = new LabFlags(command);
        plan = new PlanFlag(command);
        strict = new StrictFlag(command);
        variants = new Variants(command, flags, strict);
        Array.ForEach<Option>([silent, doubles, members, thorough, folder], command.Add);
        command.SetAction((parsed, stop) => Task.Run(() => Run(parsed, stop), CancellationToken.None));
    }

    public static Command Create() => new SweepCommand().command;

    private int Run(ParseResult parsed, CancellationToken stop)
    {
        var pairs = doubles.Pairs(parsed);
        if (variants.AreAsked(parsed, folder))
        {
            return variants.Compare(parsed, new LabOverrides(), variant => Summary.Of(Play(plan.Apply(variant, parsed, stop))));
        }

        var lab = flags.LoadWithTunnels(parsed);
        using var output = parsed.GetValue(folder) is { } path ? new ResultFolder(path) : null;
        var result = Play(plan.Apply(lab, parsed, stop));
        output?.Write("result.json", Json.Text(result.ToJson()));
        output?.Write("report.html", SweepReport.Html(result));
        output?.Write("metrics.prom", RunMetrics.Text(result.AsRun));
        output?.Write("junit.xml", result.ToJUnit().ToString());
        output?.Commit();
        if (flags.Json(parsed))
        {
            Terminal.Document(result.ToJson());
        }
        else
        {
            SweepView.Write(result);
        }

        return strict.ExitCode(parsed, result.AsRun.Passed, result.AsRun.Findings);

        SweepResult Play(Lab each) => Counting.WithProgress("Failures", progress => new Sweep(each)
                {
                    Silent = parsed.GetValue(silent),
                    Doubles = pairs,
                    Members = parsed.GetValue(members),
                    Thorough = parsed.GetValue(thorough),
                    Progress = progress,
                }.Run(stop));
    }
}
