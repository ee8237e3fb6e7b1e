using Emulator.Labs.Documents;
using Emulator.Labs.Import;
using Emulator.Labs.Keys;
using Emulator.Model;
using Emulator.Protection;

namespace Emulator.Labs.Reading;

/// <summary>
/// Gives a lab's tunnels the paths of a plan document, or of a run's settled plan. JSON is read as the YAML that it is.
/// </summary>
internal sealed class PlanReader(Lab lab, IReadOnlyList<SchemeEntry> catalog, Problems problems)
{
    private readonly Names names = new(lab.Network, problems) { Catalog = catalog };

    /// <summary>The plan's scheme and failure set replace the lab's.</summary>
    public Lab Read()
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

        SchemeReader.Find(scheme, catalog, problems, plan["scheme"]?.Line ?? 0);
        var against = plan.Get("against", ValueKinds.Word<Against>()) ?? lab.Settings.Protection.Against;
        problems.ThrowIfAny();

        var following = lab with
        {
            Settings = lab.Settings with { Protection = lab.Settings.Protection with { Scheme = scheme, Against = against } },
        };
        var schemes = following.SchemesFrom(catalog);
        var failures = new FailureSet(lab.Network, against);
        var known = lab.Tunnels.ToDictionary(tunnel => tunnel.Name);
        Dictionary<string, Tunnel> planned = [];
        foreach (var fields in entries.Items.Select(entry => new Fields(entry, "A tunnel", problems)))
        {
            if (
                Find(fields, known, scheme) is { } tunnel
                && !planned.TryAdd(tunnel.Name, Placed(fields, tunnel, schemes.Of(tunnel)[^1], failures))
            )
            {
                problems.Error(fields.Line, $"The plan has '{tunnel.Name}' twice.", "Keep one.");
            }
        }

        problems.ThrowIfAny();
        if (known.Count > planned.Count)
        {
            problems.Warn(
                0,
                $"The plan leaves out {known.Count - planned.Count} of the lab's tunnels; their head-ends route them."
            );
        }

        following = following with
        {
            Tunnels = [.. lab.Tunnels.Select(tunnel => planned.GetValueOrDefault(tunnel.Name, tunnel))],
        };
        return SchemeReader.Conflict(schemes.InUse(following.AllTunnels), following.Settings) is var (cause, fix)
            ? throw problems.Fatal(0, cause, fix)
            : following;
    }

    /// <summary>The lab's tunnel of this name, with the schemes that the plan gives it.</summary>
    private Tunnel? Find(Fields fields, Dictionary<string, Tunnel> known, string usual)
    {
        if (fields["segments"] is ListItem { Items.Count: > 0 })
        {
            throw problems.Fatal(
                fields.Line,
                "Backups round parts of a path are chosen by the routers along it, and cannot be signalled from a file.",
                "Run that scheme by its name, with --scheme."
            );
        }

        if (fields.Require("name", "video") is not Scalar { Text: var name })
        {
            return null;
        }

        if (!known.TryGetValue(name, out var tunnel))
        {
            problems.Error(
                fields.Line,
                $"The lab has no tunnel '{name}'.",
                "Give run the same lab, --tunnels and --seed as plan had."
            );
            return null;
        }

        if (
            fields.Get("bandwidth", ValueKinds.Number(0, double.MaxValue)) is { } megabits
            && Math.Abs(megabits - Units.Megabits(tunnel.Bandwidth)) > 1e-6 * megabits
        )
        {
            problems.Warn(fields.Line, $"'{name}' was planned for {megabits} Mbit/s; the lab's bandwidth is signalled.");
        }

        var own = SchemeReader.Read(fields, names, key: "schemes");
        return own is [] ? tunnel : tunnel with { Schemes = own is [var only] && only == usual ? [] : own };
    }

    private Tunnel Placed(Fields fields, Tunnel tunnel, IScheme scheme, FailureSet failures)
    {
        // Its working path is only the first of equal ones, and routers work the repairs out for themselves.
        if (scheme.Family.RepairsByDestination)
        {
            return tunnel;
        }

        if (fields["paths"] is null)
        {
            return tunnel.On(new PlannedPaths(Path(fields["working"], tunnel), Path(fields["backup"], tunnel)));
        }

        var items = fields.List("paths");
        if (scheme is not ILoadSharingScheme spreading || items.Count > LoadSharing.MostPaths)
        {
            problems.Error(
                fields.Line,
                $"The scheme {scheme.Name} cannot spread '{tunnel.Name}' over {items.Count} paths.",
                "Write the plan anew with mplsemu plan."
            );
            return tunnel;
        }

        List<Route> paths = [.. items.Select(item => Path(item, tunnel)).OfType<Route>()];
        return paths.Count < items.Count
            ? tunnel
            : tunnel with
            {
                LoadSharing = paths is []
                    ? LoadSharing.Blocked
                    : spreading.Following(failures, tunnel, paths, new PlannedSplits(fields, paths.Count)),
            };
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
