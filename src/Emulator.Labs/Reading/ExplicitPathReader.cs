using Emulator.Labs.Documents;
using Emulator.Labs.Keys;
using Emulator.Model;

namespace Emulator.Labs.Reading;

/// <summary>A tunnel's keys <c>path</c>, <c>path-options</c> and <c>backup</c>, and the lab's key <c>bypasses</c>.</summary>
internal static class ExplicitPathReader
{
    public const string Dynamic = "dynamic";

    /// <summary>A <c>path</c> with loose hops is short for one path option.</summary>
    public static Tunnel WithPaths(Tunnel tunnel, Item? path, Item? options, Names names)
    {
        if (path is not null && options is not null)
        {
            names.Problems.Error(
                options.Line,
                "The tunnel has both 'path' and 'path-options'.",
                "Make the path the first option."
            );
        }

        if (path is not null && !HasLooseHops(path))
        {
            var route = names.Route(path, tunnel.From, tunnel.To);
            ConstraintReader.Check(tunnel, route, path.Line, names);
            return tunnel with { Path = route };
        }

        var items =
            path is not null ? [path]
            : options is null ? []
            : (options as ListItem)?.Items ?? [options];
        if (items.SkipLast(1).FirstOrDefault(IsDynamic) is { } early)
        {
            names.Problems.Error(early.Line, "No path option after 'dynamic' would ever be taken.", "Put it last.");
        }

        return items.All(IsDynamic)
            ? tunnel
            : tunnel with
            {
                PathOptions =
                [
                    .. items
                        .Where(item => !IsDynamic(item))
                        .Select(item => ReadOption(item, tunnel, names))
                        .OfType<ExplicitPath>(),
                ],
                HasDynamicOption = items.Any(IsDynamic),
            };
    }

    public static Tunnel WithStandby(Tunnel tunnel, Item? backup, Names names)
    {
        var fields = new Fields(backup, "'backup'", names.Problems);
        tunnel = tunnel with
        {
            StandbyPath = ReadConstrained(fields, tunnel, names),
            StandbyBandwidth = fields.Get("bandwidth", ValueKinds.Bandwidth),
        };
        fields.RefuseOthers();
        if (backup is not null && !tunnel.Protected)
        {
            names.Problems.Error(backup.Line, "The tunnel has a 'backup', and protected: false.", "Take one of the two out.");
        }

        if (
            tunnel is { Path: { } working, StandbyPath: { IsStrict: true } hops }
            && hops == ExplicitPath.Of(names.Network, working)
        )
        {
            names.Problems.Error(fields.Line, "The backup is the working path.", "Give it another.");
        }

        return tunnel;
    }

    public static List<ExplicitBypass> ReadBypasses(Fields lab, Names names) =>
        [
            .. lab.List("bypasses")
                .Select(item => ReadBypass(new Fields(item, "A bypass", names.Problems), names))
                .OfType<ExplicitBypass>(),
        ];

    private static ExplicitBypass? ReadBypass(Fields fields, Names names)
    {
        var router = names.Router(fields.Require("at", "B"));
        var link = fields.Require("protects", "[B, C]") is { } protects ? names.Link(protects) : null;
        var path = fields.Require("path", "[B, E, C]");
        fields.RefuseOthers();
        if (path is not null and not ListItem { Items: [_, _, ..] })
        {
            names.Problems.Error(path.Line, "A bypass needs a path of two routers or more.", "Write [B, E, C].");
        }

        if (
            router is not { } at
            || link is not { } index
            || path is not ListItem { Items: [_, .., var last] }
            || names.Router(last) is not { } merge
            || names.Route(path, at, merge) is not { } route
        )
        {
            return null;
        }

        var network = names.Network;
        var arc = Arc.Of(index, network.Links[index].A == at ? 0 : 1);
        var problem =
            network.From(arc) != at ? $"Link {network.Links[index].Name} does not end at '{network.Routers[at].Name}'."
            : route.Arcs.Contains(arc) ? "The bypass crosses the link that it protects."
            : null;
        if (problem is not null)
        {
            names.Problems.Error(fields.Line, problem, "A bypass begins at one end of a link, and goes round it.");
        }

        return problem is null ? new ExplicitBypass(arc, route) : null;
    }

    private static bool IsDynamic(Item item) => item is Scalar { Text: Dynamic };

    private static bool HasLooseHops(Item path) => path is ListItem list && list.Items.Any(step => step is MapItem);

    private static ExplicitPath? ReadOption(Item item, Tunnel tunnel, Names names)
    {
        if (item is Scalar word)
        {
            var routers = names.Network.Routers;
            names.Problems.Error(
                item.Line,
                $"A path option cannot be '{word.Text}'.",
                $"Each path has brackets of its own: [[{routers[tunnel.From].Name}, …, {routers[tunnel.To].Name}], {Dynamic}]."
            );
            return null;
        }

        if (item is not MapItem)
        {
            return Read(item, tunnel, names);
        }

        var fields = new Fields(item, "A path option", names.Problems);
        var path = ReadConstrained(fields, tunnel, names);
        fields.RefuseOthers();
        return path ?? Free(tunnel);
    }

    /// <summary>A map with a <c>path</c>, with constraints of its own, or with both. Null if it has neither.</summary>
    private static ExplicitPath? ReadConstrained(Fields fields, Tunnel tunnel, Names names)
    {
        var own = ConstraintReader.ReadOfPath(fields, names);
        var path =
            fields["path"] is { } hops ? Read(hops, tunnel, names)
            : own == Constraints.None ? null
            : Free(tunnel);
        if (path is { IsStrict: true })
        {
            var route = new Route([.. path.Hops.Select(hop => hop.Over).OfType<int>()]);
            ConstraintReader.Check(tunnel with { Constraints = own }, route, fields.Line, names);
        }

        return path is null ? null : path with { Constraints = own };
    }

    private static ExplicitPath Free(Tunnel tunnel) => new([new PathHop(tunnel.To, IsLoose: true)]);

    private static ExplicitPath? Read(Item item, Tunnel tunnel, Names names)
    {
        if (!HasLooseHops(item))
        {
            var route = names.Route(item, tunnel.From, tunnel.To);
            ConstraintReader.Check(tunnel, route, item.Line, names);
            return route is null ? null : ExplicitPath.Of(names.Network, route);
        }

        var steps = ((ListItem)item).Items;
        var hops = ReadHops(steps, tunnel, names);
        int[] routers = [tunnel.From, .. hops?.Select(hop => hop.Router) ?? []];
        if (
            hops is not null
            && (
                routers[^1] != tunnel.To
                || routers.Distinct().Count() < routers.Length
                || (steps[0] as Scalar)?.Text != Name(tunnel.From)
            )
        )
        {
            names.Problems.Error(
                item.Line,
                "The path does not run from the tunnel's head-end to its tail, or names a router twice.",
                $"Write [{Name(tunnel.From)}, {{loose: …}}, {Name(tunnel.To)}]."
            );
        }

        return hops is null ? null : new ExplicitPath([.. hops]);

        string Name(int router) => names.Network.Routers[router].Name;
    }

    /// <summary>A tail that follows a loose hop is loose too, unless a link's name leads to it.</summary>
    private static List<PathHop>? ReadHops(IReadOnlyList<Item> steps, Tunnel tunnel, Names names)
    {
        List<PathHop> hops = [];
        for (var i = 1; i < steps.Count; i++)
        {
            var at = hops is [.., var before] ? before.Router : tunnel.From;
            var link = i + 1 < steps.Count && steps[i + 1] is Scalar && names.IsLink(steps[i]) ? steps[i++] : null;
            var loose = new Fields(steps[i] as MapItem, "A loose hop", names.Problems);
            var found = names.Router(steps[i] is MapItem ? loose.Require("loose", "C") : steps[i]);
            loose.RefuseOthers();
            if (found is not { } router)
            {
                return null;
            }

            if (steps[i] is MapItem || (i == steps.Count - 1 && steps[i - 1] is MapItem))
            {
                hops.Add(new PathHop(router, IsLoose: true));
                continue;
            }

            Item[] stretch =
            [
                new Scalar(steps[i].Line, names.Network.Routers[at].Name),
                .. link is null ? [] : new[] { link },
                steps[i],
            ];
            if (names.Route(new ListItem(steps[i].Line, stretch), at, router) is not { Arcs: [var arc] })
            {
                return null;
            }

            hops.Add(new PathHop(router, Over: arc));
        }

        return hops;
    }
}
