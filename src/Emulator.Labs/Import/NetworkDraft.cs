using Emulator.Model;

namespace Emulator.Labs.Import;

/// <summary>
/// A link as a file gives it, between routers of its <see cref="NetworkDraft"/>. A property that is null takes the lab's default.
/// </summary>
internal sealed record LinkDraft(int A, int B)
{
    public string? Name { get; init; }

    /// <summary>In bit/s; <see cref="NetworkDraft.Unlimited"/> overrides a default.</summary>
    public long? Capacity { get; init; }

    /// <summary>A capacity that applies only when the user asks for installed capacities.</summary>
    public long? Installed { get; init; }

    public TimeSpan? Delay { get; init; }

    /// <summary>In km. It gives the delay where coordinates do not.</summary>
    public double? Length { get; init; }

    public int? Metric { get; init; }

    public IReadOnlyList<string> Srlgs { get; init; } = [];
    public IReadOnlyList<LinkModule>? Modules { get; init; }

    public LinkCost? Cost { get; init; }
}

/// <summary>The values for the keys that a link or a tunnel leaves out.</summary>
internal sealed record Defaults
{
    public long? Capacity { get; init; }

    public TimeSpan? Delay { get; init; }

    public int Metric { get; init; } = 1;

    public long Bandwidth { get; init; } = Units.Mega;

    public bool InstalledCapacities { get; init; }

    public LinkCost? Cost { get; init; }

    public IReadOnlyList<LinkModule>? Modules { get; init; }
    public double ProtectionLevel { get; init; } = 1;
}

/// <summary>The routers, links and tunnels of a file while it is being read.</summary>
internal sealed class NetworkDraft
{
    public const long Unlimited = long.MaxValue;

    private readonly List<Node> routers = [];
    private readonly Dictionary<string, int> byName = [];

    public IReadOnlyList<Node> Routers => routers;

    public List<LinkDraft> Links { get; } = [];

    public List<Tunnel> Tunnels { get; } = [];

    public int? Find(string name) => byName.TryGetValue(name, out var index) ? index : null;

    /// <summary>Adds a router, or replaces the one of that name. Returns its index.</summary>
    public int Put(Node router)
    {
        if (byName.TryAdd(router.Name, routers.Count))
        {
            routers.Add(router);
        }

        routers[byName[router.Name]] = router;
        return byName[router.Name];
    }

    /// <summary>
    /// Names the links that have no name, and gives each its delay: its own, the default,
    /// or that of fibre along the great circle.
    /// </summary>
    public Network Build(Defaults defaults)
    {
        var geographic = Geography.IsGeographic(routers);
        var names = new UniqueNames(Links.Select(link => link.Name).OfType<string>());
        return new Network([.. routers], [.. Links.Select(Finish)]);

        Link Finish(LinkDraft draft)
        {
            var a = routers[draft.A];
            var b = routers[draft.B];
            var link = new Link(draft.Name ?? names.Take($"{a.Name}-{b.Name}"), draft.A, draft.B);
            var capacity = draft.Capacity ?? (defaults.InstalledCapacities ? draft.Installed : null) ?? defaults.Capacity;
            return link with
            {
                Capacity = capacity == Unlimited ? null : capacity,
                Delay = draft.Delay
                    ?? defaults.Delay
                    ?? (geographic ? Geography.Delay(a, b) : null)
                    ?? (draft.Length is { } km ? Geography.Delay(km) : link.Delay),
                Metric = draft.Metric ?? defaults.Metric,
                Srlgs = draft.Srlgs,
                Cost = draft.Cost ?? defaults.Cost ?? link.Cost,
                Modules = draft.Modules ?? defaults.Modules ?? [],
            };
        }
    }
}
