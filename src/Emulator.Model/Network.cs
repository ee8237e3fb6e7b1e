namespace Emulator.Model;

/// <summary>A router as a vertex of the topology.</summary>
internal sealed record Node(string Name)
{
    public double? Longitude { get; init; }

    public double? Latitude { get; init; }

    public string? Domain { get; init; }
}

/// <summary>A duplex link between the routers with indices <paramref name="A"/> and <paramref name="B"/>.</summary>
internal sealed record Link(string Name, int A, int B)
{
    /// <summary>In bit/s, for each direction; null when unlimited.</summary>
    public long? Capacity { get; init; }

    /// <summary>The capacity of the arc from <see cref="B"/>, where that differs.</summary>
    public long? ReverseCapacity { get; init; }

    public TimeSpan Delay { get; init; } = TimeSpan.FromMilliseconds(1);

    public int Metric { get; init; } = 1;

    public IReadOnlyList<string> Srlgs { get; init; } = [];

    public LinkCost Cost { get; init; } = LinkCost.Plain;

    /// <summary>What upgrades are bought in, in place of <see cref="Cost"/>. No scheme reads them.</summary>
    public IReadOnlyList<LinkModule> Modules { get; init; } = [];
}

/// <summary>Arcs are integers: link <c>l</c> is arc <c>2l</c> from its first end and arc <c>2l + 1</c> from its second.</summary>
internal static class Arc
{
    public static int Of(int link, int side) => (2 * link) + side;

    public static int Link(int arc) => arc >> 1;

    public static int Side(int arc) => arc & 1;

    public static int Reverse(int arc) => arc ^ 1;
}

/// <summary>An immutable topology, with its adjacency on flat arrays for the path searches.</summary>
internal sealed class Network
{
    private readonly int[] origins;
    private readonly int[][] leaving;

    public Network(IReadOnlyList<Node> routers, IReadOnlyList<Link> links)
    {
        Routers = routers;
        Links = links;
        IsPriced = links.Any(link => link.Cost != LinkCost.Plain);
        HasCapacities = links.Any(link => link.Capacity is not null);
        origins = [.. links.SelectMany(link => new[] { link.A, link.B })];
        var byOrigin = Enumerable.Range(0, ArcCount).ToLookup(From);
        leaving = [.. Enumerable.Range(0, routers.Count).Select(router => byOrigin[router].ToArray())];
    }

    public IReadOnlyList<Node> Routers { get; }

    public IReadOnlyList<Link> Links { get; }

    /// <summary>Whether the cost of spare capacity is anything other than its amount.</summary>
    public bool IsPriced { get; }

    /// <summary>Whether any link is limited.</summary>
    public bool HasCapacities { get; }

    public int ArcCount => origins.Length;

    public int From(int arc) => origins[arc];

    public int To(int arc) => origins[Arc.Reverse(arc)];

    public Link LinkOf(int arc) => Links[Arc.Link(arc)];

    /// <summary>In bit/s; null when unlimited.</summary>
    public long? CapacityOf(int arc) => (Arc.Side(arc) == 1 ? LinkOf(arc).ReverseCapacity : null) ?? LinkOf(arc).Capacity;

    /// <summary>The arcs that leave a router, in link order. An arc's position here is its port number.</summary>
    public ReadOnlySpan<int> Leaving(int router) => leaving[router];
}
