using Emulator.Model;

namespace Emulator.Protection.Recovery.Segments.Domains;

/// <summary>Route-and-Map as Truong and Jaumard outline it in section 1. It is not their earlier GROS or DYPOS program.</summary>
internal sealed class RouteAndMap(SegmentRules rules) : SegmentScheme(Entry.Name, rules)
{
    public static SchemeEntry Entry { get; } =
        new(
            "route-and-map",
            "Segments routed on each domain's full mesh at approximate costs, then mapped to intra-paths",
            "Truong and Jaumard, 1",
            options => new RouteAndMap(SegmentRules.From(options)),
            SegmentRules.Options
        );

    public override bool HidesDomains => true;

    public override bool IsPlanOnly => true;

    public override ISegmentPlanner Begin(FailureSet failures) =>
        new RouteAndMapPlanner(failures, Rules with { CoversRouters = failures.CoversRouters });
}
