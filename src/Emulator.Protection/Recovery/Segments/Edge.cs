namespace Emulator.Protection.Recovery.Segments;

internal enum EdgeKind
{
    /// <summary>An arc inside the domain of whoever routes.</summary>
    Inner,

    /// <summary>An arc of an inter-domain link.</summary>
    Crossing,

    /// <summary>A direct intra-path between two border routers (Truong, section 2).</summary>
    Virtual,

    /// <summary>From a border router to a tail inside its domain, by a way that only that router can choose.</summary>
    Hidden,
}

/// <summary>
/// Whether an intra-path was selected for working traffic, for backups, or both. A retired one has neither use.
/// </summary>
[Flags]
internal enum EdgeUse
{
    None = 0,
    Working = 1,
    Backup = 2,
    Both = Working | Backup,
}

/// <summary>One step of a route, in one direction.</summary>
/// <param name="name">Tells it from the other edges of its kind that leave the same router.</param>
internal sealed class Edge(EdgeKind kind, uint from, uint to, uint name)
{
    public EdgeKind Kind => kind;

    public uint From => from;

    public uint To => to;

    public uint Name => name;

    public (EdgeKind Kind, uint From, uint Name) Key => (kind, from, name);

    /// <summary>In links: Truong's ‖q‖.</summary>
    public int Length { get; init; } = 1;

    public long Metric { get; init; } = 1;

    /// <summary>For an edge of one link, its arc in the network of whoever routes.</summary>
    public int? Arc { get; init; }

    /// <summary>The failures that cut it, other than those of its two ends.</summary>
    public Risk[] Risks { get; set; } = [];

    public EdgeUse Use { get; set; } = EdgeUse.Both;

    /// <summary>In bit/s: γ_q, equation (27).</summary>
    public long Residual { get; set; } = NetworkState.Unlimited;

    public SpareRow Spare { get; set; } = new();

    /// <summary>Whether two virtual edges pass through one inner router, so that a route over both would be a loop.</summary>
    public bool Meets(Edge other)
    {
        foreach (var risk in Risks)
        {
            if (risk.Kind == RiskKind.Group && other.Risks.AsSpan().Contains(risk))
            {
                return true;
            }
        }

        return false;
    }
}
