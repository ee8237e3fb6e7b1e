using Emulator.Protection.Recovery.EndToEnd.TwoStep;

namespace Emulator.Protection.Recovery.EndToEnd.Schemes;

/// <summary>Two-step routing with the approximate shortest widest backup: it gives up a little width for fewer hops.</summary>
internal sealed record Saw(bool FallsBack, double Delta) : TwoStepScheme(Entry.Name, FallsBack, Delta)
{
    private static readonly SchemeOption Share = DeltaOption(0.95);

    public static SchemeEntry Entry { get; } =
        new(
            "saw",
            "As sbw, but a backup may be a little narrower to be shorter",
            "Li and Yeung, IV-D",
            options => new Saw(FallsBackIn(options), options.Number(Share)),
            Share,
            Fallback
        );
}
