using System.CommandLine;
using Emulator.Labs;
using Emulator.Live.Layout;
using Emulator.Model;

namespace Emulator.Cli;

/// <summary><c>--hosts</c>, <c>--frr</c> and the like, for the commands that lay a lab out on real interfaces.</summary>
internal sealed class ExtrasFlags
{
    private readonly Option<string[]> hosts = new("--hosts")
    {
        Description = "Put a host behind each of these routers",
        HelpName = "A,B",
    };

    private readonly Option<string[]> frr = new("--frr") { Description = "Let FRRouting play these routers", HelpName = "A,B" };

    private readonly Option<bool> police = new("--police") { Description = "Hold the hosts' traffic to each link's capacity" };

    private readonly Option<bool> paced = new("--paced")
    {
        Description = "Run the routers in one process, in virtual time held to the wall clock",
    };

    private readonly Option<string[]> daemons = new("--daemons")
    {
        Description = "With --paced, give these routers a daemon of their own",
        HelpName = "A,B",
    };

    public ExtrasFlags(Command command, bool isForUp = false) =>
        Array.ForEach<Option>(isForUp ? [hosts, frr, police, paced, daemons] : [hosts, frr], command.Add);

    private bool Polices(ParseResult parsed) => parsed.GetValue(police);

    public Blueprint Apply(Lab lab, ParseResult parsed)
    {
        if (parsed.GetValue(daemons) is [_, ..] && !parsed.GetValue(paced))
        {
            throw new InputException(
                daemons.Name,
                "Without --paced, every router has a daemon.",
                "Add --paced, or leave --daemons out."
            );
        }

        if (Polices(parsed) && !lab.Network.HasCapacities)
        {
            throw new InputException(
                police.Name,
                "No link has a capacity.",
                "Give the links one, as with 'defaults: {capacity: 100M}'."
            );
        }

        var extras = Extras.Parse(
            lab.Network,
            parsed.GetValue(hosts) ?? [],
            parsed.GetValue(frr) ?? [],
            parsed.GetValue(daemons)
        );
        var blueprint = new Blueprint(lab, extras with { Paced = parsed.GetValue(paced), Police = Polices(parsed) });
        foreach (var warning in blueprint.Warnings())
        {
            Terminal.Note($"warning: {warning}");
        }

        return blueprint;
    }
}
