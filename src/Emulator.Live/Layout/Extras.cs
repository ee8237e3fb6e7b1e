using Emulator.Labs.Documents;
using Emulator.Labs.Reading;
using Emulator.Model;

namespace Emulator.Live.Layout;

/// <summary>What a lab on real interfaces has beyond its file, by the routers' indices.</summary>
/// <param name="Hosts">The routers that have a host behind them.</param>
/// <param name="Frr">The routers that run FRRouting.</param>
internal sealed record Extras(IReadOnlyList<int> Hosts, IReadOnlyList<int> Frr)
{
    public static Extras None { get; } = new([], []);

    /// <summary>Whether one process runs our routers in virtual time, held to the wall clock.</summary>
    public bool Paced { get; init; }

    /// <summary>The routers of a paced lab that have a daemon of their own all the same.</summary>
    public IReadOnlyList<int> Daemons { get; init; } = [];

    /// <summary>Whether each link holds the hosts' traffic to its capacity.</summary>
    public bool Police { get; init; }

    /// <summary>From the flags' values: each is a router's name, or several with commas between them.</summary>
    public static Extras Parse(
        Network network,
        IEnumerable<string> hosts,
        IEnumerable<string> frr,
        IEnumerable<string>? daemons = null
    )
    {
        var problems = new Problems("--hosts");
        var extras = new Extras(Routers(hosts, problems), Routers(frr, problems.In("--frr")))
        {
            Daemons = Routers(daemons ?? [], problems.In("--daemons")),
        };
        problems.ThrowIfAny();
        if (extras.Daemons.Intersect(extras.Frr).ToList() is [var both, ..])
        {
            throw new InputException(
                "--daemons",
                $"{network.Routers[both].Name} is named by --frr too.",
                "Give it to one of them."
            );
        }

        if (extras.Daemons.Count > 0 && extras.Daemons.Count + extras.Frr.Count == network.Routers.Count)
        {
            throw new InputException(
                "--daemons",
                "That leaves no router to be paced.",
                "Name fewer, or leave out --paced and --daemons."
            );
        }
        return extras.Frr.Count < network.Routers.Count
            ? extras
            : throw new InputException("--frr", "That leaves no router of ours.", "Name fewer routers.");

        int[] Routers(IEnumerable<string> lists, Problems blamed) =>
            [
                .. lists
                    .SelectMany(list => network.Routers.Any(router => router.Name == list) ? [list] : list.Split(','))
                    .Select(name => new Names(network, blamed).Router(new Scalar(0, name)))
                    .OfType<int>()
                    .Distinct()
                    .Order(),
            ];
    }
}
