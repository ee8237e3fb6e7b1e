using System.CommandLine;
using System.Net;
using System.Text.Json.Nodes;
using Emulator.Model;
using Emulator.Web.Lessons;
using Emulator.Web.Serving;

namespace Emulator.Cli.Commands;

internal sealed class ServeCommand
{
    private readonly Command command = new(
        "serve",
        "Show a lab in the browser: cut a link, and watch what follows.\nExample: mplsemu serve labs/first-failover.yaml"
    );

    private readonly Option<int?> port = new("--port")
    {
        Description = $"On 127.0.0.1. By default {PageServer.UsualPort}, if that is free; 0 takes any",
        HelpName = "N",
    };

    private readonly Option<bool> live = new("--live")
    {
        Description = "Serve real daemons on veth links, in place of virtual time; needs root",
    };

    private readonly LabFlags flags;
    private readonly PlanFlag plan;

    private ServeCommand()
    {
        flags = new LabFlags(command);
        plan = new PlanFlag(command);
        command.Add(port);
        command.Add(live);
        command.SetAction((parsed, stop) => Task.Run(() => RunAsync(parsed, stop), CancellationToken.None));
    }

    public static Command Create() => new ServeCommand().command;

    private async Task<int> RunAsync(ParseResult parsed, CancellationToken stop)
    {
        if (parsed.GetValue(port) is < 0 or > IPEndPoint.MaxPort)
        {
            throw new InputException(port.Name, $"There is no port {parsed.GetValue(port)}.", "Write a number from 0 to 65535.");
        }

        var lab = flags.Load(parsed);
        var lesson = Prose.Beside(flags.File(parsed));
        Terminal.Note($"Booting {lab.Network.Routers.Count} routers…");
        var planned = plan.Apply(lab, parsed, stop);
        Terminal.Warn(parsed.GetValue(live) ? lab.Processing.LiveWarning : null);
        using var daemons = parsed.GetValue(live) ? new LiveLab(planned, lab.Tunnels, stop) : null;
        IServedLab served = daemons is null ? new VirtualLab(planned, lab.Tunnels, stop) : daemons;
        await using var server = await PageServer.StartAsync(served, lesson, parsed.GetValue(port), stop);
        if (flags.Json(parsed))
        {
            Terminal.Document(new JsonObject { ["url"] = server.Url });
        }
        else
        {
            Terminal.Line($"Open {server.Url} in a browser. Ctrl-C stops the lab.");
        }

        try
        {
            await (daemons?.Ended ?? Task.Delay(Timeout.Infinite, stop));
        }
        catch (OperationCanceledException)
        {
            // Ctrl-C is how a server ends.
        }

        return Exit.Done;
    }
}
