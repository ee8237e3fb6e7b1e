namespace Emulator.Protection.Recovery.Segments.Domains;

/// <summary>All that a router may know: the arcs of its own domain, and the mapped network. Domains go by number.</summary>
/// <param name="inner">The arcs that it can reach without leaving its domain.</param>
/// <param name="mapped">Every domain's virtual edges, and the inter-domain arcs.</param>
/// <param name="borders">The domain of every border router.</param>
/// <param name="cover">What its own domain's inner failures are called outside it.</param>
internal sealed class DomainView(
    IReadOnlyList<Edge> inner,
    IReadOnlyList<Edge> mapped,
    IReadOnlyDictionary<uint, uint> borders,
    Risk[] cover
)
{
    private readonly HashSet<uint> inside = [.. inner.Select(edge => edge.From)];
    private EdgeGraph? open;
    private EdgeGraph? closed;

    /// <summary>The mapped network, with this domain's own arcs in place of its virtual edges.</summary>
    public EdgeGraph Open => open ??= Compose(isOpen: true, []);

    /// <summary>
    /// The graph for a tunnel from one of this domain's routers. Between border routers it is the paper's mapped network; where
    /// an end is an inner router of this domain, it is <see cref="Open"/>. Where the tail is inside another domain, that domain
    /// shrinks to a hidden edge from each of its border routers.
    /// </summary>
    public EdgeGraph For(uint from, uint to, uint tailDomain)
    {
        var isOpen = !borders.ContainsKey(from) || (inside.Contains(to) && !borders.ContainsKey(to));
        if (inside.Contains(to) || borders.ContainsKey(to))
        {
            return isOpen ? Open : closed ??= Compose(isOpen: false, []);
        }

        var entries = borders
            .Keys.Where(border => borders[border] == tailDomain && !inside.Contains(border) && border != from)
            .Order();
        return Compose(isOpen, [.. entries.Select(entry => new Edge(EdgeKind.Hidden, entry, to, to))]);
    }

    private EdgeGraph Compose(bool isOpen, Edge[] hidden)
    {
        var kept = mapped.Where(edge =>
            !Array.Exists(hidden, entry => entry.From == edge.From)
            && !(isOpen && edge.Kind == EdgeKind.Virtual && inside.Contains(edge.From))
        );
        return new EdgeGraph([.. isOpen ? inner : [], .. kept, .. hidden]) { Cover = isOpen && borders.Count > 0 ? cover : [] };
    }
}
