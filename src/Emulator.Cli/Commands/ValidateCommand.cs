using System.CommandLine;
using System.Text.Json.Nodes;
using Emulator.Model;

namespace Emulator.Cli.Commands;

internal static class ValidateCommand
{
    public static Command Create()
    {
        var command = new Command(
            "validate",
            "Check a file, and count what is in it.\nExample: mplsemu validate labs/first-failover.yaml"
        );
        var flags = new LabFlags(command);
        command.SetAction(parsed =>
        {
            var lab = flags.Load(parsed);
            var routers = lab.Network.Routers.Count;
            var links = lab.Network.Links.Count;
            var tunnels = lab.Tunnels.Count;
            if (flags.Json(parsed))
            {
                Terminal.Document(
                    new JsonObject
                    {
                        ["routers"] = routers,
                        ["links"] = links,
                        ["tunnels"] = tunnels,
                    }
                );
            }
            else
            {
                Terminal.Line($"{lab.Name} is valid: {LabContents.Of(lab)}, {Plural.Of(lab.Events.Count, "event")}.");
            }

            return Exit.Done;
        });
        return command;
    }
}
