namespace Emulator.Protection.Recovery.Segments;

/// <summary>Which failures cut a working path, and which of them its segments survive.</summary>
internal static class SegmentCoverage
{
    /// <summary>Each failure, with the first edge that it cuts and the first position past all that it cuts.</summary>
    public static IEnumerable<(Risk Risk, int First, int Clear)> Cutting(SegmentRules rules, Edge[] working)
    {
        Dictionary<Risk, (int First, int Clear)> extents = [];
        for (var at = 0; at < working.Length; at++)
        {
            Array.ForEach(working[at].Risks, risk => Extend(risk, at, at + 1));
            if (rules.CoversRouters && at + 1 < working.Length)
            {
                Extend(Risk.OfRouter(working[at].To), at, at + 2);
            }
        }

        return extents.Select(extent => (extent.Key, extent.Value.First, extent.Value.Clear));

        void Extend(Risk risk, int first, int clear) =>
            extents[risk] = (extents.TryGetValue(risk, out var old) ? old.First : first, clear);
    }

    public static IEnumerable<Risk> Exposed(SegmentRules rules, Edge[] working, IReadOnlyList<Segment> segments) =>
        Cutting(rules, working)
            .Where(cut =>
                !segments.Any(segment =>
                    segment.Head <= cut.First
                    && cut.First < segment.Until
                    && cut.Clear <= segment.Tail
                    && !Array.Exists(segment.Backup, edge => edge.Risks.Contains(cut.Risk) || cut.Risk == Risk.OfRouter(edge.To))
                )
            )
            .Select(cut => cut.Risk);
}
