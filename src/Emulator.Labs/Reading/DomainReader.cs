using Emulator.Labs.Documents;
using Emulator.Labs.Import;
using Emulator.Labs.Keys;
using Emulator.Model;

namespace Emulator.Labs.Reading;

/// <summary>
/// The key <c>domains</c>, which joins the networks of several files, and what a scheme that hides domains asks of a lab.
/// </summary>
internal static class DomainReader
{
    /// <summary>Adds each file's network as one domain. Its names get the domain's name and a slash before them.</summary>
    public static void Read(Fields lab, NetworkDraft joined)
    {
        if (lab["domains"] is not { } item)
        {
            return;
        }

        if (item is not MapItem map)
        {
            throw lab.Problems.Fatal(item.Line, "'domains' must be a map.", "Write {west: west.graphml, east: east.yaml}.");
        }

        foreach (var (key, value) in map.Entries)
        {
            if (
                Fields.Read(key, "domains", ValueKinds.Name, lab.Problems, out var name)
                && Fields.Read(value, name, ValueKinds.Name, lab.Problems, out var file)
            )
            {
                if (joined.Routers.Any(router => router.Name.StartsWith($"{name}/", StringComparison.Ordinal)))
                {
                    throw lab.Problems.Fatal(key.Line, $"The domain '{name}' is listed twice.", "Rename one.");
                }

                Append(joined, name, TopologyReader.Import(file, value.Line, lab.Problems));
            }
        }
    }

    /// <summary>A head-end that sees only its own domain cannot be given a path through the inside of another.</summary>
    public static void CheckPaths(Lab lab, Problems problems)
    {
        var network = lab.Network;
        var paths = lab
            .Tunnels.Concat(lab.Events.OfType<AddEvent>().Select(added => added.Tunnel))
            .Select(tunnel => tunnel.Path)
            .Concat(lab.Events.OfType<RerouteEvent>().Select(reroute => reroute.Path));
        foreach (var path in paths.OfType<Route>())
        {
            var head = network.From(path.Arcs[0]);
            if (HiddenArc(lab, path) is { } arc)
            {
                problems.Error(
                    0,
                    $"A path from '{network.Routers[head].Name}' names the link '{network.LinkOf(arc).Name}', "
                        + $"which {lab.Settings.Protection.Scheme} hides from it.",
                    "Leave the path out, or use the scheme segments."
                );
            }
        }
    }

    /// <summary>A domain offers its paths to the others without their links, and so cannot ask them to leave one.</summary>
    public static void CheckEvents(Lab lab, Problems problems)
    {
        if (lab.Events.OfType<LinksEvent>().FirstOrDefault() is { } first && DomainAddressing.AreHidden(lab))
        {
            problems.Error(
                0,
                $"{lab.Settings.Protection.Scheme} cannot play '{first.Kind}' of {first.Target}: head-ends in other domains do not see a link's values.",
                "Fail and repair whole links, or use the scheme segments."
            );
        }
    }

    /// <summary>The first arc of a path that the lab's scheme hides from its head-end.</summary>
    public static int? HiddenArc(Lab lab, Route path)
    {
        return DomainAddressing.AreHidden(lab) ? path.Arcs.SkipWhile(IsInner).Where(IsInner).Cast<int?>().FirstOrDefault() : null;

        bool IsInner(int arc) =>
            lab.Network.Routers[lab.Network.From(arc)].Domain == lab.Network.Routers[lab.Network.To(arc)].Domain;
    }

    private static void Append(NetworkDraft joined, string domain, NetworkDraft part)
    {
        var routers = joined.Routers.Count;
        var links = joined.Links.Count;
        foreach (var router in part.Routers)
        {
            joined.Put(router with { Name = Within(router.Name), Domain = domain });
        }

        joined.Links.AddRange(
            part.Links.Select(link =>
                link with
                {
                    A = routers + link.A,
                    B = routers + link.B,
                    Name = link.Name is null ? null : Within(link.Name),
                    Srlgs = [.. link.Srlgs.Select(Within)],
                }
            )
        );
        joined.Tunnels.AddRange(
            part.Tunnels.Select(tunnel => tunnel.Renumbered(router => routers + router, link => links + link))
                .Select(tunnel =>
                    tunnel with
                    {
                        Name = Within(tunnel.Name),
                        ReverseOf = tunnel.ReverseOf is null ? null : Within(tunnel.ReverseOf),
                        Constraints = tunnel.Constraints.ExcludedSrlgs is []
                            ? tunnel.Constraints
                            : tunnel.Constraints with
                            {
                                ExcludedSrlgs = [.. tunnel.Constraints.ExcludedSrlgs.Select(Within)],
                            },
                    }
                )
        );
        joined.Bypasses.AddRange(
            part.Bypasses.Select(bypass => new ExplicitBypass(
                (2 * links) + bypass.Protects,
                bypass.Path.Renumbered(link => links + link)
            ))
        );

        string Within(string name) => $"{domain}/{name}";
    }
}
