using System.CommandLine;
using Emulator.Labs;
using Emulator.Labs.Generating;
using Emulator.Labs.Writing;
using Emulator.Model;
using Emulator.Protection;

namespace Emulator.Cli.Commands;

internal static class GenerateCommand
{
    private static readonly SchemeOption Seed = SchemeOption.Whole("seed", 1, 0, int.MaxValue, "Seeds every random choice");

    private static readonly SchemeOption Capacity = new(
        "capacity",
        "unlimited",
        "Of every link",
        "a rate with its unit, such as 10G, or unlimited",
        text => text == "unlimited" || Units.ParseBandwidth(text) > 0
    );

    private static readonly SchemeOption Tunnels = new(
        "tunnels",
        "full-mesh",
        "The lab's tunnels, of 1 Mbit/s each",
        "full-mesh, random:N, borders:N or none",
        text =>
            text.Split(':') is ["full-mesh" or "none"]
            || (
                text.Split(':') is ["random" or "borders", var count]
                && int.TryParse(count, out var n)
                && n is > 0 and <= Limits.Tunnels
            )
    );

    public static Command Create()
    {
        var command = new Command(
            "generate",
            "Print a lab file of a made-up network.\nExample: mplsemu generate waxman --routers 30 --degree 4 > lab.yaml"
        );
        foreach (var kind in NetworkKind.All)
        {
            command.Add(Create(kind));
        }

        return command;
    }

    private static Command Create(NetworkKind kind)
    {
        var command = new Command(kind.Name, kind.Summary + ".");
        var flags = kind
            .Options.Concat([Capacity, Tunnels, Seed])
            .Select(option =>
                (
                    Option: option,
                    Flag: new Option<string>($"--{option.Name}")
                    {
                        Description = option.Summary,
                        DefaultValueFactory = _ => option.Default,
                    }
                )
            )
            .ToList();
        flags.ForEach(each => command.Add(each.Flag));
        command.SetAction(parsed =>
        {
            var given = flags.ToDictionary(each => each.Option.Name, each => parsed.GetRequiredValue(each.Flag));
            var wrong = flags
                .Where(each => !each.Option.Accepts(given[each.Option.Name]))
                .Select(each => new Problem(
                    each.Flag.Name,
                    0,
                    $"It cannot be '{given[each.Option.Name]}'.",
                    $"Write {each.Option.Expects}."
                ));
            Console.Out.Write(
                wrong.ToList() is [_, ..] problems ? throw new InputException(problems) : Text(kind, new SchemeOptions(given))
            );
            return Exit.Done;
        });
        return command;
    }

    private static string Text(NetworkKind kind, SchemeOptions options)
    {
        var made = kind.Make(options, new Random(options.Whole(Seed)));
        var count = made.Routers.Count;
        var tunnels = options.Word(Tunnels);
        if (tunnels == "full-mesh" && (long)count * (count - 1) > Limits.Tunnels)
        {
            throw new InputException(
                "--tunnels",
                $"A full mesh of {count:N0} routers is over the limit of {Limits.Tunnels:N0} tunnels.",
                "Write --tunnels random:N."
            );
        }

        if (tunnels.StartsWith("borders", StringComparison.Ordinal) && made.Routers.All(router => router.Domain is null))
        {
            throw new InputException(
                "--tunnels",
                "This kind of network has no border routers.",
                "Write random:N, or generate domains."
            );
        }

        var capacity = Units.ParseBandwidth(options.Word(Capacity));
        var network = new Network(
            made.Routers,
            [.. made.Links.Select(link => link with { Capacity = capacity ?? link.Capacity })]
        );
        var flags = kind.Options.Append(Seed).Select(option => $"--{option.Name} {options.Word(option).Trim()}");
        return $"# mplsemu generate {kind.Name} {string.Join(' ', flags)}\n"
            + LabWriter.Write(new Lab($"{kind.Name}-{count}", network, []))
            + (tunnels == "none" ? "" : $"tunnels: {tunnels}\n");
    }
}
