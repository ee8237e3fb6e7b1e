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

    /// <summary>From the flags' values: each is a router's name, or several with commas between them.</summary>
    public static Extras Parse(Network network, IEnumerable<string> hosts, IEnumerable<string> frr)
    {
        var problems = new Problems("--hosts");
        var extras = new Extras(Routers(hosts, problems), Routers(frr, problems.In("--frr")));
        problems.ThrowIfAny();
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
