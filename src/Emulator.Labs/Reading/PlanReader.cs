using Emulator.Labs.Documents;
using Emulator.Labs.Import;
using Emulator.Labs.Keys;
using Emulator.Model;
using Emulator.Protection;

namespace Emulator.Labs.Reading;

/// <summary>
/// Gives a lab's tunnels the paths of a plan document, or of a run's settled plan. JSON is read as the YAML that it is.
/// </summary>
internal sealed class PlanReader(Lab lab, Problems problems)
{
    private readonly Names names = new(lab.Network, problems);

    /// <summary>The plan's scheme and failure set replace the lab's.</summary>
    public Lab Read(IReadOnlyList<SchemeEntry> schemes)
    {
        var root = new Fields(YamlTree.Parse(TextFile.Read(problems), problems) as MapItem, "A plan", problems);
        var plan = root["settled"] is MapItem settled ? new Fields(settled, "A plan", problems) : root;
        if (plan["tunnels"] is not ListItem entries || plan.Text("scheme") is not { } scheme)
        {
            throw problems.Fatal(0, "This is not a plan.", "Write one with: mplsemu plan LAB --json > plan.json");
        }

        if (root.Get("formatversion", ValueKinds.Whole(1, int.MaxValue)) is > LabLoader.FormatVersion and var version)
        {
            throw problems.Fatal(0, $"Format version {version} is newer than this mplsemu.", "Upgrade it.");
        }

        if (schemes.All(entry => entry.Name != scheme))
        {
            problems.Error(
                plan["scheme"]!.Line,
                $"There is no scheme '{scheme}'.",
                Spelling.Suggest(scheme, schemes.Select(s => s.Name))
            );
        }

        var against = plan.Get("against", ValueKinds.Word<Against>()) ?? lab.Settings.Protection.Against;
        var known = lab.Tunnels.ToDictionary(tunnel => tunnel.Name);
        Dictionary<string, PlannedPaths> planned = [];
        foreach (var entry in entries.Items)
        {
            ReadTunnel(new Fields(entry, "A tunnel", problems), known, planned);
        }

        problems.ThrowIfAny();
        if (known.Count > planned.Count)
        {
            problems.Warn(
                0,
                $"The plan leaves out {known.Count - planned.Count} of the lab's tunnels; their head-ends route them."
            );
        }

        return lab with
        {
            Tunnels =
            [
                .. lab.Tunnels.Select(tunnel => planned.TryGetValue(tunnel.Name, out var paths) ? tunnel.On(paths) : tunnel),
            ],
            Settings = lab.Settings with { Protection = lab.Settings.Protection with { Scheme = scheme, Against = against } },
        };
    }

    private void ReadTunnel(Fields fields, Dictionary<string, Tunnel> known, Dictionary<string, PlannedPaths> planned)
    {
        if (fields["paths"] is not null || fields["segments"] is ListItem { Items.Count: > 0 })
        {
            throw problems.Fatal(
                fields.Line,
                "Only a plan of one working path and one backup a tunnel can be signalled from a file.",
                "Run that scheme by its name, with --scheme."
            );
        }

        if (fields.Require("name", "video") is not Scalar { Text: var name })
        {
            return;
        }

        if (!known.TryGetValue(name, out var tunnel))
        {
            problems.Error(
                fields.Line,
                $"The lab has no tunnel '{name}'.",
                "Give run the same lab, --tunnels and --seed as plan had."
            );
            return;
        }

        if (
            fields.Get("bandwidth", ValueKinds.Number(0, double.MaxValue)) is { } megabits
            && Math.Abs(megabits - Units.Megabits(tunnel.Bandwidth)) > 1e-6 * megabits
        )
        {
            problems.Warn(fields.Line, $"'{name}' was planned for {megabits} Mbit/s; the lab's bandwidth is signalled.");
        }

        if (!planned.TryAdd(name, new PlannedPaths(Path(fields["working"], tunnel), Path(fields["backup"], tunnel))))
        {
            problems.Error(fields.Line, $"The plan has '{name}' twice.", "Keep one.");
        }
    }

    private Route? Path(Item? item, Tunnel tunnel)
    {
        if (item is null)
        {
            return null;
        }

        var network = lab.Network;
        List<int> arcs = [];
        List<int> visited = [tunnel.From];
        foreach (var step in (item as ListItem)?.Items ?? [])
        {
            if (names.Link(step) is not { } link)
            {
                return null;
            }

            arcs.Add(Arc.Of(link, network.Links[link].A == visited[^1] ? 0 : 1));
            visited.Add(network.From(arcs[^1]) == visited[^1] ? network.To(arcs[^1]) : -1);
        }

        if (visited[^1] != tunnel.To || visited.Contains(-1) || visited.Distinct().Count() < visited.Count)
        {
            var head = network.Routers[tunnel.From].Name;
            var tail = network.Routers[tunnel.To].Name;
            problems.Error(
                item.Line,
                $"These links are no loop-free path from '{head}' to '{tail}'.",
                "List the links' names in order, or write null."
            );
            return null;
        }

        return new Route([.. arcs]);
    }
}
