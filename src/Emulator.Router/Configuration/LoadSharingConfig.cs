using Emulator.Model;
using Emulator.Wire;

namespace Emulator.Router.Configuration;

/// <summary>A <see cref="LoadSharing"/> under the names that routers use.</summary>
/// <param name="Paths">Of each, the address at the far end of each link.</param>
/// <param name="Splits">The first is for no failure.</param>
internal sealed record LoadSharingConfig(IReadOnlyList<IReadOnlyList<Ipv4>> Paths, IReadOnlyList<SplitConfig> Splits)
{
    /// <param name="far">The address at the far end of an arc.</param>
    /// <param name="specific">Whether a head-end has to tell apart failures that have the same pattern.</param>
    public static LoadSharingConfig Of(
        LoadSharing multipath,
        Func<int, Ipv4> far,
        Func<Failure, FailureId> name,
        bool specific
    ) =>
        new(
            [.. multipath.Paths.Select(path => path.Arcs.Select(far).ToArray())],
            [
                .. multipath.Splits.Select(split => new SplitConfig(
                    split.Pattern,
                    [.. split.Shares],
                    [.. split.Failures.Select(name)]
                )
                {
                    Links = specific && split.Failures is [var only] ? [.. only.Links.Select(link => far(Arc.Of(link, 0)))] : [],
                }),
            ]
        );

    public bool Equals(LoadSharingConfig? other) =>
        other is not null
        && Paths.Count == other.Paths.Count
        && Paths.Zip(other.Paths).All(pair => pair.First.SequenceEqual(pair.Second))
        && Splits.SequenceEqual(other.Splits);

    public override int GetHashCode() => Paths.Count;
}

/// <param name="Pattern">Bit <c>i</c> is set when path <c>i</c> is down.</param>
/// <param name="Failures">The failures for which the hops book these shares.</param>
internal sealed record SplitConfig(int Pattern, IReadOnlyList<double> Shares, IReadOnlyList<FailureId> Failures)
{
    /// <summary>
    /// Under fSPM, an address of each link that its failure takes down. It applies once flooding shows them gone.
    /// </summary>
    public IReadOnlyList<Ipv4> Links { get; init; } = [];

    public bool Equals(SplitConfig? other) =>
        Pattern == other?.Pattern && Shares.SequenceEqual(other.Shares) && Failures.SequenceEqual(other.Failures);

    public override int GetHashCode() => Pattern;
}
