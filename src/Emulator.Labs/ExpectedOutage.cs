using Emulator.Model;

namespace Emulator.Labs;

/// <summary>The outage that one event is expected to cause to one tunnel.</summary>
/// <param name="Range">The shortest and the longest outage that pass; null when the tunnel must stay down.</param>
internal sealed record ExpectedOutage(string Tunnel, (TimeSpan Least, TimeSpan Most)? Range)
{
    public const string Down = "down";

    /// <summary>As a lab file writes it.</summary>
    public string Value =>
        Range is not var (least, most) ? Down
        : least == most ? Units.Time(least)
        : $"[{Units.Time(least)}, {Units.Time(most)}]";
}
