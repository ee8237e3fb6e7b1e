namespace Emulator.Experiments.Inspecting;

/// <summary>One tunnel's trouble, as far as a capture shows it. The other times count from <paramref name="Began"/>.</summary>
/// <param name="Began">When the first lost probe was sent or, without probes, the first sign.</param>
internal sealed record Failover(string Tunnel, TimeSpan Began)
{
    /// <summary>How far apart the signs of one failure may be.</summary>
    private static readonly TimeSpan Window = TimeSpan.FromSeconds(1.5);

    /// <summary>Until a BFD session on one of the tunnel's links said that it was down.</summary>
    public TimeSpan? Detected { get; init; }

    /// <summary>Until the first RSVP message about the failure.</summary>
    public TimeSpan? Told { get; init; }

    public string? ToldBy { get; init; }

    /// <summary>Until the first packet on an LSP of the tunnel that had carried none.</summary>
    public TimeSpan? Moved { get; init; }

    /// <summary>Until a new working LSP was up.</summary>
    public TimeSpan? Resignalled { get; init; }

    public CapturedOutage? Outage { get; init; }

    /// <param name="falls">When BFD sessions went down.</param>
    public static IEnumerable<Failover> Of(
        string name,
        CapturedTunnel? tunnel,
        IEnumerable<CapturedOutage> outages,
        IEnumerable<Sighting> falls
    )
    {
        var detections = falls.Where(fall => tunnel?.Links.Contains(fall.Link) != false).Select(fall => fall.At).ToList();
        var signs = tunnel?.Signs.DistinctBy(sign => sign.Lsp).ToList() ?? [];
        var found = outages.Select(outage => new Failover(name, outage.From) { Outage = outage }).ToList();
        foreach (var sign in signs.Where(sign => !found.Exists(known => known.Began <= sign.At && sign.At <= known.Ends)))
        {
            found.Add(
                new Failover(name, detections.Where(at => at <= sign.At && at >= sign.At - Window).DefaultIfEmpty(sign.At).Min())
            );
        }

        found.Sort((one, other) => one.Began.CompareTo(other.Began));
        IEnumerable<CapturedLsp> lsps = tunnel?.Lsps.Values ?? Enumerable.Empty<CapturedLsp>();
        foreach (var (index, failover) in found.Index())
        {
            var next = found.ElementAtOrDefault(index + 1)?.Began ?? TimeSpan.MaxValue;
            var ends = next < failover.Ends ? next : failover.Ends;
            var told = First(signs.Select(sign => (TimeSpan?)sign.At), ends);
            yield return failover with
            {
                Detected = First(
                    detections.Select(at => (TimeSpan?)at),
                    failover.Began + (told ?? failover.Outage?.Length) ?? ends
                ),
                Told = told,
                ToldBy = signs.Find(sign => sign.At == failover.Began + told).Text,
                Moved = First(
                    lsps.Select(lsp => lsp.FirstPacketAt),
                    failover.Outage is null ? next : failover.Began + failover.Outage.Value.Length ?? ends
                ),
                Resignalled = First(
                    lsps.Where(lsp => !lsp.IsBackup && lsp.Signalled?.At >= failover.Began).Select(lsp => lsp.UpAt),
                    failover.Outage is null ? next : ends
                ),
            };

            TimeSpan? First(IEnumerable<TimeSpan?> moments, TimeSpan until) =>
                moments.Where(at => at >= failover.Began && at <= until).Min() - failover.Began;
        }
    }

    private TimeSpan Ends => Outage is { Length: null } ? TimeSpan.MaxValue : Began + (Outage?.Length ?? TimeSpan.Zero) + Window;
}
