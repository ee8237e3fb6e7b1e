using System.CommandLine;
using Emulator.Labs.Documents;
using Emulator.Live.ByHand;
using Emulator.Model;

namespace Emulator.Cli.Commands;

internal static class TunnelCommand
{
    public static Command Create() =>
        new(
            "tunnel",
            "Add, change or remove a tunnel of a live lab.\nExample: sudo mplsemu tunnel add voice --from B --to D --bandwidth 5M"
        )
        {
            Verb(
                "add",
                "Signal a new tunnel.\nExample: sudo mplsemu tunnel add voice --from B --to D --bandwidth 5M",
                (tunnels, name, keys) => tunnels.Add(name, keys),
                End("--from", "Its head-end"),
                End("--to", "Its tail"),
                Bandwidth(),
                Path()
            ),
            Verb(
                "change",
                "Move or resize a tunnel, by make-before-break.\nExample: sudo mplsemu tunnel change east --path A,D,C",
                (tunnels, name, keys) =>
                    tunnels.Change(
                        name,
                        keys.Count > 0
                            ? keys
                            : throw new InputException(name, "Nothing is to change.", "Give --bandwidth or --path.")
                    ),
                Bandwidth(),
                Path()
            ),
            Verb(
                "reoptimise",
                "Have a tunnel look for a better working path.\nExample: sudo mplsemu tunnel reoptimise east",
                (tunnels, name, _) => tunnels.Reoptimise(name)
            ),
            Verb("remove", "Tear a tunnel down.\nExample: sudo mplsemu tunnel remove voice", (tunnels, name, _) =>
                tunnels.Remove(name)
            ),
        };

    private static Option<string> End(string flag, string description) =>
        new(flag)
        {
            Description = description,
            HelpName = "ROUTER",
            Required = true,
        };

    private static Option<string> Bandwidth() => new("--bandwidth") { Description = "What it reserves", HelpName = "10M" };

    private static Option<string> Path() =>
        new("--path") { Description = "Its working path; 'any' leaves that to the head-end", HelpName = "A,B,C" };

    private static Command Verb(
        string verb,
        string description,
        Action<HandTunnels, string, List<(string, Item)>> act,
        params Option<string>[] flags
    )
    {
        Argument<string> name = new("NAME") { Description = "The tunnel's name" };
        Command command = new(verb, description) { name };
        Array.ForEach(flags, command.Add);
        var live = new LiveFlags(command);
        command.SetAction(parsed =>
        {
            using var lab = live.Open(parsed);
            var tunnels = new HandTunnels(lab, warning => Terminal.Note($"warning: {warning}"));
            act(
                tunnels,
                parsed.GetRequiredValue(name),
                [
                    .. flags
                        .Where(flag => parsed.GetValue(flag) is not null)
                        .Select(flag => (flag.Name[2..], ValueOf(flag.Name, parsed.GetValue(flag)!))),
                ]
            );
            var which = live.Name(parsed) is null ? "" : $" --lab {lab.Site.Folder.Name}";
            Terminal.Line($"Done. See: mplsemu show tunnels{which}");
            return Exit.Done;
        });
        return command;
    }

    private static Item ValueOf(string flag, string text) =>
        flag != "--path"
            ? new Scalar(0, text, Quoted: true)
            : new ListItem(0, text == "any" ? [] : [.. text.Split(',').Select(step => new Scalar(0, step.Trim(), Quoted: true))]);
}
