using Emulator.Model;

namespace Emulator.Protection.Recovery.Segments.Domains;

/// <summary>
/// Truong and Jaumard's Map-and-Route. With a single domain nothing is mapped, and plain segment protection is left.
/// </summary>
internal sealed class MapAndRoute(string name, SegmentRules rules, MappingRules mapping) : SegmentScheme(name, rules)
{
    /// <summary>The scheme that maps by an integer program, and so lives beside the solver.</summary>
    public const string ExactName = "map-and-route-exact";

    public static SchemeEntry Entry { get; } =
        new(
            "map-and-route",
            "Overlapping segments across domains, on intra-paths that each domain selects beforehand",
            "Truong and Jaumard, 2 to 5",
            options => new MapAndRoute("map-and-route", SegmentRules.From(options), MappingRules.From(options)),
            [.. SegmentRules.Options, .. MappingRules.Options]
        );

    public static SchemeEntry SegmentsEntry { get; } =
        new(
            "segments",
            "Overlapping shared segments, with full knowledge of the network",
            "Truong and Jaumard, 1 and 6.3",
            options => new MapAndRoute("segments", SegmentRules.From(options), new MappingRules()) { IsFlat = true },
            SegmentRules.Options
        );

    public MappingRules Mapping => mapping;

    public override bool HidesDomains => !IsFlat;

    public override bool IsPlanOnly => Name == ExactName;

    public Func<MappingProblem, IReadOnlyList<PairPaths>> Mapper { get; init; } = GreedyMapping.Solve;

    /// <summary>The groups by which a domain's inner failures are known.</summary>
    public Func<Network, IReadOnlyList<Route>, List<RiskGroup>> Groups { get; init; } = RiskGroups.Advertised;

    public override ISegmentPlanner Begin(FailureSet failures) => new MapAndRoutePlanner(failures, this);
}
