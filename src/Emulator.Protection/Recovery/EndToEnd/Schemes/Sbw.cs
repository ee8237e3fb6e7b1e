using Emulator.Protection.Recovery.EndToEnd.TwoStep;

namespace Emulator.Protection.Recovery.EndToEnd.Schemes;

/// <summary>Two-step routing with the basic shortest widest backup: no arc narrower than T.</summary>
internal sealed record Sbw(bool FallsBack) : TwoStepScheme(Entry.Name, FallsBack, Delta: 1)
{
    public static SchemeEntry Entry { get; } =
        new(
            "sbw",
            "Widest shortest working path, shortest widest backup",
            "Li and Yeung, IV-B and IV-C",
            options => new Sbw(FallsBackIn(options)),
            Fallback
        );
}
