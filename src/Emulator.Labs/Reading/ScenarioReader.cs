using Emulator.Labs.Documents;
using Emulator.Model;

namespace Emulator.Labs.Reading;

/// <summary>
/// The key <c>scenarios</c>: things that fail together, which are rows of Liu's F (section IV). Each becomes an SRLG of its
/// links, which is how routers can learn of it and name it.
/// </summary>
internal static class ScenarioReader
{
    private static readonly string[] Scopes = ["link", "router", "srlg"];

    /// <summary>The network with the scenarios among its SRLGs; null when the lab lists none.</summary>
    public static Network? Read(Fields lab, Network network)
    {
        if (lab.List("scenarios") is not [_, ..] items)
        {
            return null;
        }

        var problems = lab.Problems;
        var names = new Names(network, lab.Problems);
        HashSet<string> taken = [.. network.Links.SelectMany(link => link.Srlgs)];
        List<(int Link, string Name)> members = [];
        foreach (var (index, item) in items.Index())
        {
            var fields = new Fields(item, "A scenario", problems);
            var name = fields.Text("name") ?? $"scenario-{index + 1}";
            var parts = Scopes.SelectMany(scope => fields.List(scope + "s").Select(part => names.Failure(scope, part))).ToList();
            fields.RefuseOthers();
            if (!taken.Add(name))
            {
                problems.Error(item.Line, $"Another scenario or an SRLG is called '{name}'.", "Rename one.");
            }

            if (parts.Count == 0 && item is MapItem)
            {
                problems.Error(item.Line, "Nothing fails in this scenario.", "Add links: [[A, B], [C, D]], routers or srlgs.");
            }

            members.AddRange(parts.SelectMany(part => part?.Failure.Links ?? []).Distinct().Select(link => (link, name)));
        }

        var byLink = members.ToLookup(member => member.Link, member => member.Name);
        return new Network(
            network.Routers,
            [.. network.Links.Select((link, i) => link with { Srlgs = [.. link.Srlgs, .. byLink[i]] })]
        );
    }
}
