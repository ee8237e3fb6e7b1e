using System.CommandLine;
using Emulator.Cli.Views;
using Emulator.Experiments.Running;
using Emulator.Labs;
using Emulator.Live.Machine;
using Emulator.Model;
using Emulator.Router.Inspection;
using Emulator.Router.Tunnels;
using Emulator.Simulation;

namespace Emulator.Cli.Commands;

internal sealed class ShowCommand
{
    private readonly Command command = new(
        "show",
        "Show the routers' tables: of the live lab, or of a lab file once it has settled in virtual time.\n"
            + "Example: mplsemu show g labs/first-failover.yaml"
    );

    private readonly Argument<string> topic = new("TABLE") { Description = string.Join(", ", RouterTables.All.Keys) };
    private readonly Option<string[]> routers = new("--router") { Description = "Only this router's", HelpName = "NAME" };
    private readonly LabFlags flags;
    private readonly PlanFlag plan;
    private readonly LiveFlags live;

    private ShowCommand()
    {
        topic.HelpName = "TABLE";
        topic.CompletionSources.Add([.. RouterTables.All.Keys]);
        command.Add(topic);
        command.Add(routers);
        live = new LiveFlags(command, takesApi: true);
        flags = new LabFlags(command);
        plan = new PlanFlag(command);
        command.Arguments[^1].Arity = ArgumentArity.ZeroOrOne;
        command.SetAction((parsed, stop) => Task.Run(() => Run(parsed, stop), CancellationToken.None));
    }

    public static Command Create() => new ShowCommand().command;

    private int Run(ParseResult parsed, CancellationToken stop)
    {
        var name = parsed.GetRequiredValue(topic).ToLowerInvariant().Replace("neighbors", "neighbours", StringComparison.Ordinal);
        var table = RouterTables.All.GetValueOrDefault(name)
            ?? throw new InputException("show", $"There is no table '{name}'.", Spelling.Suggest(name, RouterTables.All.Keys));
        var file = parsed.GetValue<string>("LAB");
        var isLive = file is null || (!File.Exists(file) && LabFolder.All().Exists(folder => folder.Name == file));
        if (!isLive && live.AreGiven(parsed))
        {
            throw new InputException("show", "A lab file is shown in virtual time.", "Leave out the file, or --lab and --api.");
        }

        var (sources, addressing) = isLive ? Live(parsed, file) : Virtual(plan.Apply(flags.Load(parsed), parsed, stop), stop);
        var wanted = parsed.GetValue(routers) ?? [];
        if (wanted.Except(sources.Select(source => source.Name)).FirstOrDefault() is { } unknown)
        {
            throw new InputException(
                routers.Name,
                $"'{unknown}' is none of our routers.",
                Spelling.Suggest(unknown, sources.Select(source => source.Name))
            );
        }

        var answers = sources
            .Where(source => wanted.Length == 0 || wanted.Contains(source.Name))
            .Select(source => (source.Name, View: source.Look()))
            .ToList();
        answers
            .FindAll(answer => answer.View is null)
            .ForEach(silent => Terminal.Note($"warning: {silent.Name} does not answer."));
        if (name == "tunnels")
        {
            WarnOfResizes(answers.SelectMany(answer => answer.View?.Tables.Tunnels ?? []));
        }

        table([.. answers.Select(answer => answer.View).OfType<RouterView>()], new Naming(addressing))
            .Write(flags.Json(parsed), name, "The table is empty.");
        return answers.Exists(answer => answer.View is not null) ? Exit.Done : Exit.Failed;
    }

    /// <summary>The table gives what was asked for, beside paths that may hold something else.</summary>
    private static void WarnOfResizes(IEnumerable<TunnelSnapshot> tunnels)
    {
        foreach (var tunnel in tunnels)
        {
            if (tunnel.WorkingBandwidth is { } held && held != tunnel.Bandwidth)
            {
                Terminal.Note(
                    $"warning: Tunnel {tunnel.Name} asks for {Units.Bandwidth(tunnel.Bandwidth)}, "
                        + $"but its working LSP still holds {Units.Bandwidth(held)}."
                );
            }
        }
    }

    private (List<Source>, Addressing?) Live(ParseResult parsed, string? name)
    {
        var daemons = live.Connect(parsed, needsToken: false, name);
        return (
            [
                .. daemons.All.Select(daemon => new Source(daemon.Name, () =>
                    daemon.Client.Snapshot() is { } tables
                        ? new RouterView(tables, () => daemon.Client.TeLinks() ?? [], () => daemon.Client.Interfaces() ?? [])
                        : null
                )),
            ],
            daemons.Addressing
        );
    }

    private static (List<Source>, Addressing?) Virtual(Lab lab, CancellationToken stop)
    {
        var network = new VirtualNetwork(lab);
        var session = new LabSession(lab, network) { Stop = stop };
        if (session.Settle() is { } moving)
        {
            Terminal.Note($"warning: {moving}");
        }

        return (
            [
                .. lab.Network.Routers.Select(
                    (router, index) =>
                        new Source(router.Name, () =>
                            new RouterView(
                                network.Snapshot(index)!,
                                () => TeLinkSnapshot.Of(network.Router(index)!),
                                () =>
                                    throw new InputException("show", "Only a live lab has interfaces.", "Try 'show neighbours'.")
                            )
                        )
                ),
            ],
            session.Addressing
        );
    }

    private sealed record Source(string Name, Func<RouterView?> Look);
}
