using Emulator.Model;

namespace Emulator.Protection.Diagnosing;

/// <summary>
/// The paths that a scheme may give a tunnel. The diagnosis asks for those that would overbook the links least: whatever they
/// overbook is what the links are short of.
/// </summary>
internal abstract record PathRules
{
    /// <summary>The restriction that <see cref="Unlimited"/> lifts, to complete "the scheme …".</summary>
    public string? Limit { get; init; }

    /// <summary>Why the scheme may miss a path that has room and keeps to these rules, to complete "the scheme …".</summary>
    public string? BlindSpot { get; init; }

    /// <summary>Whether traffic finds any way that a failure leaves, with no backup and whatever the capacity.</summary>
    public bool Reroutes { get; init; }

    public abstract PathRules Unlimited { get; }

    /// <summary>A place for a blocked tunnel; null where the rules and the links that are up allow none.</summary>
    public abstract Placement? Carry(Books books, Tunnel tunnel);

    /// <summary>New protection for a tunnel that runs, against as many of the failures as the rules allow.</summary>
    /// <param name="books">Without the tunnel.</param>
    /// <param name="failures">They cut its working path. Where not all can be survived, the earlier ones count first.</param>
    public abstract Placement Protect(Books books, Placement placement, int[] failures);

    /// <summary>The cells of G that a placement's backups add to.</summary>
    public virtual IEnumerable<(int Arc, int Failure)> Cells(FailureSet failures, Placement placement) => [];
}

/// <summary>A scheme whose paths are not simply any working path with any standby.</summary>
internal interface IHasPathRules
{
    PathRules PathRules { get; }
}

internal static class SchemePathRules
{
    /// <summary>Which paths a scheme may give a tunnel, so that a diagnosis can search among the same ones.</summary>
    public static PathRules Rules(this IScheme scheme) => (scheme as IHasPathRules)?.PathRules ?? BackupRules.EndToEnd;
}
