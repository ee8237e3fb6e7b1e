using Emulator.Model;
using Emulator.Protection;

namespace Emulator.Labs.Generating;

/// <summary>
/// A family of made-up networks. Each entry of <see cref="All"/> is a subcommand of <c>generate</c>, with a flag an option.
/// </summary>
/// <param name="Make">Throws <see cref="InputException"/> when the options contradict each other.</param>
internal sealed record NetworkKind(
    string Name,
    string Summary,
    Func<SchemeOptions, Random, Network> Make,
    params SchemeOption[] Options
)
{
    public static IReadOnlyList<NetworkKind> All { get; } = [Waxman.Kind, Lattices.Ring, Lattices.Grid, JoinedDomains.Kind];

    /// <summary>A link that is named after its two ends.</summary>
    public static Link Join(IReadOnlyList<Node> routers, int a, int b) => new($"{routers[a].Name}-{routers[b].Name}", a, b);
}
