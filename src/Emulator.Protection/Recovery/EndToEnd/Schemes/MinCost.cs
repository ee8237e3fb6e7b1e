using Emulator.Protection.Recovery.EndToEnd.Arrivals;

namespace Emulator.Protection.Recovery.EndToEnd.Schemes;

/// <summary>Lo and Chuang's min-cost selection: for a working path drawn from its set, the backup with the least BCRC.</summary>
internal sealed record MinCost : CandidateScheme
{
    private MinCost(SchemeOptions options)
        : base(Entry.Name, options, Adjustment.From(options)) { }

    public static SchemeEntry Entry { get; } =
        new(
            "min-cost",
            "The provisioned backup that adds least spare capacity, then the adjustment phase",
            "Lo and Chuang, The Proposed Mechanism",
            options => new MinCost(options),
            [WorkingChoice, .. SetOptions, .. Adjustment.Options]
        );
}
