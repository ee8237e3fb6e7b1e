namespace Emulator.Model;

/// <summary>A one-way demand of <paramref name="Bandwidth"/> bit/s between two routers, given by index.</summary>
internal sealed record Tunnel(string Name, int From, int To, long Bandwidth)
{
    /// <summary>RFC 3209, 4.7: priorities run from 0, the strongest, to 7.</summary>
    public const int LowestPriority = 7;

    /// <summary>The working path, where the user chose it.</summary>
    public Route? Path { get; init; }

    public int SetupPriority { get; init; } = LowestPriority;

    public int HoldPriority { get; init; } = LowestPriority;

    public bool Protected { get; init; } = true;

    /// <summary>The share of the bandwidth that its backup reserves: Liu's scale parameter on M (section III).</summary>
    public double ProtectionLevel { get; init; } = 1;

    public long BackupBandwidth => ProtectionLevel == 1 ? Bandwidth : (long)Math.Round(Bandwidth * ProtectionLevel);

    /// <summary>The backup to signal while the tunnel is on <see cref="Path"/>, where a plan chose it.</summary>
    public Route? BackupPath { get; init; }

    /// <summary>Whether its paths come from a plan, so that one which is missing is meant to be.</summary>
    public bool IsPlanned { get; init; }
}
