namespace Emulator.Model;

/// <summary>A one-way demand of <paramref name="Bandwidth"/> bit/s between two routers, given by index.</summary>
internal sealed record Tunnel(string Name, int From, int To, long Bandwidth)
{
    /// <summary>RFC 3209, 4.7: priorities run from 0, the strongest, to 7.</summary>
    public const int LowestPriority = 7;

    /// <summary>The working path, where the user chose it.</summary>
    public Route? Path { get; init; }

    /// <summary>The bit/s that it sends, where the user has set them apart from what it reserves.</summary>
    public long? Traffic { get; init; }

    public long Offered => Traffic ?? Bandwidth;

    public int SetupPriority { get; init; } = LowestPriority;

    public int HoldPriority { get; init; } = LowestPriority;

    public bool Protected { get; init; } = true;

    /// <summary>Its own scheme, or a local and an end-to-end one. Without any, it has the lab's.</summary>
    public IReadOnlyList<string> Schemes { get; init; } = [];

    /// <summary>The share of the bandwidth that its backup reserves: Liu's scale parameter on M (section III).</summary>
    public double ProtectionLevel { get; init; } = 1;

    public long BackupBandwidth => ProtectionLevel == 1 ? Bandwidth : (long)Math.Round(Bandwidth * ProtectionLevel);

    /// <summary>What its head-end signals in place of paths of its own choice.</summary>
    public PlannedPaths? Planned { get; init; }

    /// <summary>The same for a tunnel whose traffic is spread over several paths.</summary>
    public LoadSharing? LoadSharing { get; init; }

    public Tunnel On(PlannedPaths paths) => this with { Path = paths.Working, Planned = paths };
}

/// <summary>A tunnel's part of a plan. A null path means that the plan found no room for it, so none is signalled.</summary>
internal sealed record PlannedPaths(Route? Working, Route? Backup);
