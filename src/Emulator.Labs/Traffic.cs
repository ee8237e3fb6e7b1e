using Emulator.Labs.Import;
using Emulator.Labs.Reading;
using Emulator.Model;

namespace Emulator.Labs;

/// <summary>Tunnels from a pattern, in place of a list.</summary>
internal static class Traffic
{
    public static string NameOf(Network network, int from, int to) => $"{network.Routers[from].Name}>{network.Routers[to].Name}";

    public static List<Tunnel> Generate(Scalar pattern, Network network, long bandwidth, int seed, Problems problems)
    {
        var routers = network.Routers.Count;
        var random = new Random(seed);
        (long Count, Func<int, int> Pair)? chosen = pattern.Text.ToLowerInvariant().Split(':') switch
        {
            ["full-mesh"] => ((long)routers * (routers - 1), i => i),
            ["random", var text] when int.TryParse(text, out var n) && n > 0 => (n, _ => random.Next(routers * (routers - 1))),
            _ => null,
        };
        if (chosen is not var (count, pair))
        {
            problems.Error(pattern.Line, $"'{pattern.Text}' is no pattern of tunnels.",
                "Write full-mesh, or random:N with N at least 1.");
            return [];
        }

        if (count > Limits.Tunnels)
        {
            problems.Error(pattern.Line, $"That makes {count:N0} tunnels; the limit is {Limits.Tunnels:N0}.",
                "Use random:N with fewer.");
            return [];
        }

        var names = new UniqueNames();
        return routers < 2 ? [] : [.. Enumerable.Range(0, (int)count).Select(pair).Select(Between)];

        Tunnel Between(int orderedPair)
        {
            var (from, other) = Math.DivRem(orderedPair, routers - 1);
            var to = other < from ? other : other + 1;
            return new Tunnel(names.Take(NameOf(network, from, to)), from, to, bandwidth);
        }
    }
}
