namespace Emulator.Experiments.Outcomes;

/// <summary>A reason not to trust a run's outages: the machine or an idealised model may have moved one of them.</summary>
/// <param name="Cause">A word that all caveats of one kind share. A result keeps the gravest of each kind.</param>
/// <param name="Shift">How far an outage may have been moved.</param>
/// <param name="Sentence">What happened, and what the user can do about it.</param>
internal sealed record Caveat(string Cause, TimeSpan Shift, string Sentence)
{
    private static readonly TimeSpan Tolerance = TimeSpan.FromMilliseconds(2);

    /// <summary>Whether a shift is worth a caveat: it is more than 2 ms, and more than a fifth of the outage.</summary>
    public static bool Matters(TimeSpan shift, TimeSpan outage) => shift > Tolerance && shift > outage / 5;

    public static IReadOnlyList<Caveat> GravestOfEachCause(IEnumerable<Caveat> caveats) =>
        [.. caveats.GroupBy(caveat => caveat.Cause, (_, same) => same.MaxBy(caveat => caveat.Shift)!)];
}
