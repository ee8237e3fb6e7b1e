using System.CommandLine;
using Emulator.Daemon;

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
        Command command = new(
            "daemon",
            "Run one router on real interfaces.\nExample: sudo mplsemu daemon --config containerlab/ring/A.yaml"
        )
        {
            config,
            supervised,
        };
        command.SetAction((parsed, _) => DaemonHost.RunAsync(parsed.GetRequiredValue(config), parsed.GetValue(supervised)));
        return command;
    }
}
