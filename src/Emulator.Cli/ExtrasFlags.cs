using System.CommandLine;
using Emulator.Labs;
using Emulator.Live.Layout;

namespace Emulator.Cli;

/// <summary><c>--hosts</c> and <c>--frr</c>, for the commands that lay a lab out on real interfaces.</summary>
internal sealed class ExtrasFlags
{
    private readonly Option<string[]> hosts = new("--hosts")
    {
        Description = "Put a host behind each of these routers",
        HelpName = "A,B",
    };

    private readonly Option<string[]> frr = new("--frr") { Description = "Let FRRouting play these routers", HelpName = "A,B" };

    public ExtrasFlags(Command command)
    {
        command.Add(hosts);
        command.Add(frr);
    }

    public Blueprint Apply(Lab lab, ParseResult parsed)
    {
        var blueprint = new Blueprint(lab, Extras.Parse(lab.Network, parsed.GetValue(hosts) ?? [], parsed.GetValue(frr) ?? []));
        foreach (var warning in blueprint.Warnings())
        {
            Terminal.Note($"warning: {warning}");
        }

        return blueprint;
    }
}
