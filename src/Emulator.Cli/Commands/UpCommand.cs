using System.CommandLine;
using Emulator.Cli.Views;
using Emulator.Labs;
using Emulator.Live.ByHand;
using Emulator.Live.Machine;

namespace Emulator.Cli.Commands;

internal static class UpCommand
{
    public static Command Create()
    {
        Option<string> name = new("--name") { Description = "Call the lab this, in place of the file's name", HelpName = "NAME" };
        var command = new Command(
            "up",
            "Start a live lab, with a daemon for each router or one paced process for all, and leave it running.\n"
                + "Example: sudo mplsemu up labs/live-ring.yaml --hosts A,C"
        );
        var flags = new LabFlags(command);
        var plan = new PlanFlag(command);
        var extras = new ExtrasFlags(command, isForUp: true);
        command.Add(name);
        command.SetAction(
            (parsed, stop) =>
                Task.Run(
                    () =>
                    {
                        var blueprint = extras.Apply(plan.Apply(flags.Load(parsed), parsed, stop), parsed);
                        Terminal.Warn(Sizing.Warning(blueprint));
                        var (lab, readiness) = Startup.Up(
                            blueprint,
                            new SafeNames().Take(parsed.GetValue(name) ?? blueprint.Lab.Name, "lab"),
                            stop
                        );
                        using (lab)
                        {
                            if (readiness.Unfinished is not null)
                            {
                                Terminal.Note($"warning: The lab runs, but has not come to rest: {readiness.Unfinished}.");
                            }

                            if (flags.Json(parsed))
                            {
                                Terminal.Document(UpView.Document(lab.Site, readiness));
                            }
                            else
                            {
                                UpView.Write(lab.Site, readiness);
                            }
                        }

                        return readiness.Unfinished is null ? Exit.Done : Exit.Failed;
                    },
                    CancellationToken.None
                )
        );
        return command;
    }
}
