using Emulator.Model;
using Emulator.Protection;

namespace Emulator.Labs.Generating;

/// <summary>
/// Networks of several domains, like the generated ones of Truong's section 6. Each domain is a <see cref="Waxman"/> network, and
/// so is the graph of the domains. A domain's border routers take its outer links in turn, so no single failure cuts it off.
/// </summary>
internal static class JoinedDomains
{
    /// <summary>A domain is this share of Waxman's square: about 330 km across.</summary>
    private const double Shrink = 0.3;

    private static readonly SchemeOption Domains = SchemeOption.Whole("domains", 5, 2, 50, "The number of domains");
    private static readonly SchemeOption Routers = SchemeOption.Whole("routers", 12, 3, 200, "The routers of each domain");
    private static readonly SchemeOption Degree = SchemeOption.Number(
        "degree",
        3,
        2,
        50,
        "The mean number of links at a router, within its domain"
    );
    private static readonly SchemeOption Borders = SchemeOption.Whole("borders", 4, 2, 16, "The most border routers of a domain");
    private static readonly SchemeOption Neighbours = SchemeOption.Number(
        "neighbours",
        2,
        2,
        49,
        "The mean number of domains that one is joined to, where there are so many"
    );
    private static readonly SchemeOption Links = SchemeOption.Whole("links", 2, 2, 16, "The links between two joined domains");

    public static NetworkKind Kind { get; } =
        new(
            "domains",
            "Random domains, joined so that no single failure splits the network",
            Make,
            Domains,
            Routers,
            Degree,
            Borders,
            Neighbours,
            Links
        );

    private static Network Make(SchemeOptions options, Random random)
    {
        var count = options.Whole(Domains);
        var size = options.Whole(Routers);
        if (options.Whole(Links) > Math.Min(options.Whole(Borders), size))
        {
            throw new InputException(
                "--links",
                "Each link between two domains needs border routers of its own.",
                "Lower it, or raise --borders and --routers."
            );
        }

        List<Node> routers = [];
        List<(int A, int B)> ends = [];
        List<Queue<int>> borders = [];
        for (var domain = 0; domain < count; domain++)
        {
            // The domains stand on a circle that is just wide enough to keep them apart.
            var inside = Waxman.Make(size, options.Number(Degree), random);
            var first = routers.Count;
            var radius = 1.5 + (0.7 * count);
            var (sin, cos) = Math.SinCos(2 * Math.PI * domain / count);
            routers.AddRange(
                inside.Routers.Select(router => new Node($"D{domain + 1}{router.Name}")
                {
                    Domain = $"D{domain + 1}",
                    Longitude = Math.Round((radius * cos) + (Shrink * router.Longitude!.Value), 2),
                    Latitude = Math.Round((radius * sin) + (Shrink * router.Latitude!.Value), 2),
                })
            );
            ends.AddRange(inside.Links.Select(link => (first + link.A, first + link.B)));
            borders.Add(new Queue<int>(Enumerable.Range(first, size).OrderBy(_ => random.Next()).Take(options.Whole(Borders))));
        }

        IEnumerable<(int A, int B)> joined =
            count == 2
                ? [(0, 1)]
                : Waxman
                    .Make(count, Math.Min(options.Number(Neighbours), count - 1), random)
                    .Links.Select(link => (link.A, link.B));
        ends.AddRange(
            joined.SelectMany(pair => Enumerable.Range(0, options.Whole(Links)).Select(_ => (Next(pair.A), Next(pair.B))))
        );
        return new Network(
            routers,
            [
                .. ends.Select(link =>
                    NetworkKind.Join(routers, link.A, link.B) with
                    {
                        Delay = Geography.Delay(routers[link.A], routers[link.B])!.Value,
                    }
                ),
            ]
        );

        int Next(int domain)
        {
            var border = borders[domain].Dequeue();
            borders[domain].Enqueue(border);
            return border;
        }
    }
}
