using System.CommandLine;
using Emulator.Daemon;
using Emulator.Live.Pacing;

namespace Emulator.Cli.Commands;

internal static class DaemonCommand
{
    public static Command Create()
    {
        Option<string> config = new("--config")
        {
            Description = "The router's configuration",
            HelpName = "FILE",
            Required = true,
        };
        Option<bool> supervised = new("--supervised") { Hidden = true };
        Option<bool> attachable = new("--attachable") { Hidden = true };
        Option<bool> paced = new("--paced") { Hidden = true };
        Command command = new(
            "daemon",
            "Run one router on real interfaces.\nExample: sudo mplsemu daemon --config containerlab/ring/A.yaml"
        )
        {
            config,
            supervised,
            attachable,
            paced,
        };
        command.SetAction(
            (parsed, stop) =>
                parsed.GetValue(paced)
                    ? PacedHost.RunAsync(parsed.GetRequiredValue(config), stop)
                    : DaemonHost.RunAsync(
                        parsed.GetRequiredValue(config),
                        parsed.GetValue(supervised) ? Supervision.Supervised
                            : parsed.GetValue(attachable) ? Supervision.Attachable
                            : Supervision.None
                    )
        );
        return command;
    }
}
