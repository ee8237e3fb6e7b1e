using System.CommandLine;
using Emulator.Cli.Views;
using Emulator.Model;
using Emulator.Router.Oam;
using Emulator.Wire.Mpls;

namespace Emulator.Cli.Commands;

/// <summary><c>ping</c> and <c>trace</c> (RFC 8029). Both exit with 1 unless every LSP of the tunnel reaches its tail.</summary>
internal static class LspTestCommands
{
    public static Command Ping() =>
        Create("ping", "Send LSP pings down a live tunnel's working and backup LSP.\nExample: sudo mplsemu ping east");

    public static Command Trace() =>
        Create("trace", "List the hops and labels of a live tunnel's LSPs.\nExample: sudo mplsemu trace east");

    private static Command Create(string verb, string description)
    {
        var isTrace = verb == "trace";
        Argument<string> tunnel = new("TUNNEL") { Description = "The tunnel's name" };
        Option<int> count = new("--count")
        {
            Description = "Pings to each LSP",
            HelpName = "N",
            DefaultValueFactory = _ => 5,
        };
        Option<bool> json = new("--json") { Description = "Print one JSON document" };
        Command command = isTrace ? new(verb, description) { tunnel, json } : new(verb, description) { tunnel, count, json };
        var live = new LiveFlags(command, takesApi: true);
        command.SetAction(parsed =>
        {
            var daemons = live.Connect(parsed, needsToken: true);
            var name = parsed.GetRequiredValue(tunnel);
            var pings =
                isTrace ? 1
                : parsed.GetValue(count) is >= 1 and <= 1000 and var asked ? asked
                : throw new InputException(count.Name, "That is out of range.", "Write 1 to 1000.");
            var answers = daemons.All.Select(daemon => (daemon.Name, daemon.Client, Tunnels: daemon.Client.Tunnels())).ToList();
            var known = answers
                .SelectMany(daemon => (daemon.Tunnels ?? []).Select(each => (daemon.Client, Tunnel: each)))
                .ToList();
            if (known.Find(each => each.Tunnel.Name == name) is not ({ } head, { } found))
            {
                throw new InputException(
                    name,
                    "No router that answers has such a tunnel.",
                    answers.Find(daemon => daemon.Tunnels is null).Name is { } silent
                        ? $"{silent} does not answer."
                        : Spelling.Suggest(name, known.Select(each => each.Tunnel.Name))
                );
            }

            var results = head.Test(new LspTest(found.Id, isTrace) { Count = pings }) ?? [];
            var naming = new Naming(daemons.Addressing);
            (isTrace ? LspTestView.Trace(results, naming) : LspTestView.Ping(results, naming)).Write(
                parsed.GetValue(json),
                verb,
                $"Tunnel {name} has no LSP that is up."
            );
            return
                results.Length > 0
                && results.All(lsp =>
                    lsp.Answers.Skip(isTrace ? lsp.Answers.Count - 1 : 0).All(answer => answer?.Code == EchoCode.Egress)
                )
                ? Exit.Done
                : Exit.Failed;
        });
        return command;
    }
}
