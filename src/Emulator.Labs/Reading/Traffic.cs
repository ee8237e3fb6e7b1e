using Emulator.Labs.Documents;
using Emulator.Labs.Import;
using Emulator.Model;
using Emulator.Protection;

namespace Emulator.Labs.Reading;

/// <summary>Tunnels from a pattern, in place of a list.</summary>
internal static class Traffic
{
    public static string NameOf(Network network, int from, int to) => $"{network.Routers[from].Name}>{network.Routers[to].Name}";

    public static List<Tunnel> Generate(
        Scalar pattern,
        Network network,
        long bandwidth,
        int seed,
        Problems problems,
        ColumnMap? columns = null
    )
    {
        if (TrafficMatrix.TryRead(pattern, network, columns ?? new ColumnMap(), problems) is { } matrix)
        {
            return matrix;
        }

        var onBorders = pattern.Text.StartsWith("borders:", StringComparison.OrdinalIgnoreCase);
        int[] ends =
        [
            .. Enumerable.Range(0, network.Routers.Count).Where(onBorders ? new DomainLayout(network).IsBorder : _ => true),
        ];
        var routers = ends.Length;
        var random = new Random(seed);
        (long Count, Func<int, int> Pair)? chosen = pattern.Text.ToLowerInvariant().Split(':') switch
        {
            ["full-mesh"] => ((long)routers * (routers - 1), i => i),
            ["random" or "borders", var text] when int.TryParse(text, out var n) && n > 0 => (n, _ =>
                random.Next(routers * (routers - 1))
            ),
            _ => null,
        };
        if (chosen is not var (count, pair))
        {
            problems.Error(
                pattern.Line,
                $"'{pattern.Text}' is no pattern of tunnels, and no file.",
                "Write full-mesh, random:N, borders:N, uniform:RATE, gravity:RATE, or the path of a traffic matrix."
            );
            return [];
        }

        if (onBorders && routers == 0)
        {
            problems.Error(pattern.Line, "The network has no border routers.", "Give routers a domain, or use random:N.");
            return [];
        }

        if (count > Limits.Tunnels)
        {
            problems.Error(
                pattern.Line,
                $"That makes {count:N0} tunnels; the limit is {Limits.Tunnels:N0}.",
                "Use random:N with fewer."
            );
            return [];
        }

        var names = new UniqueNames();
        return routers < 2 ? [] : [.. Enumerable.Range(0, (int)count).Select(pair).Select(Between)];

        Tunnel Between(int orderedPair)
        {
            var (from, other) = Math.DivRem(orderedPair, routers - 1);
            (from, var to) = (ends[from], ends[other < from ? other : other + 1]);
            return new Tunnel(names.Take(NameOf(network, from, to)), from, to, bandwidth);
        }
    }
}
