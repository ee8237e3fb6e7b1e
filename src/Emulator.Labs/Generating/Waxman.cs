using Emulator.Model;
using Emulator.Protection;

namespace Emulator.Labs.Generating;

/// <summary>
/// Random networks with a set mean degree and a set deviation from it, as in Menth's studies (section 4). A short ring through
/// all routers comes first, so that no single failure splits the network. Each further link prefers near routers, with
/// Waxman's weight exp(-d / (α · L)).
/// </summary>
internal static class Waxman
{
    /// <summary>The side of the square, in degrees around the equator: about 1,100 km.</summary>
    private const double Side = 10;

    private static readonly SchemeOption Routers = SchemeOption.Whole("routers", 20, 3, 2000, "The number of routers");
    private static readonly SchemeOption Degree = SchemeOption.Number("degree", 4, 2, 50, "The mean number of links at a router");
    private static readonly SchemeOption Deviation = SchemeOption.Whole(
        "deviation",
        2,
        1,
        2000,
        "How far a router's degree may be from the mean"
    );
    private static readonly SchemeOption Alpha = SchemeOption.Number(
        "alpha",
        0.15,
        0.01,
        100,
        "Waxman's α: the smaller, the more that links prefer near routers"
    );

    public static NetworkKind Kind { get; } =
        new(
            "waxman",
            "A random network that no single failure splits, with a set mean degree",
            (options, random) =>
                Make(options.Whole(Routers), options.Number(Degree), random, options.Whole(Deviation), options.Number(Alpha)),
            Routers,
            Degree,
            Deviation,
            Alpha
        );

    public static Network Make(int count, double degree, Random random, int deviation = 2, double alpha = 0.15)
    {
        if (degree > count - 1)
        {
            throw new InputException(
                "--degree",
                $"Among {count} routers, none has more than {count - 1} neighbours.",
                "Lower it, or add routers."
            );
        }

        var places = Tour([.. Enumerable.Range(0, count).Select(_ => (Coordinate(), Coordinate()))]);
        Node[] routers =
        [
            .. places.Select((place, index) => new Node($"R{index + 1}") { Longitude = place.X, Latitude = place.Y }),
        ];
        var neighbours = Mesh(places, degree, deviation, alpha * Side * Math.Sqrt(2), random)
            ?? throw new InputException(
                "--deviation",
                "No network was found whose degrees are that close to the mean.",
                "Raise it."
            );
        return new Network(
            routers,
            [
                .. neighbours.SelectMany(
                    (around, a) =>
                        around
                            .Where(b => b > a)
                            .Order()
                            .Select(b =>
                                NetworkKind.Join(routers, a, b) with
                                {
                                    Delay = Geography.Delay(routers[a], routers[b])!.Value,
                                }
                            )
                ),
            ]
        );

        double Coordinate() => Math.Round(Side * random.NextDouble(), 2);
    }

    private static double Distance((double X, double Y) a, (double X, double Y) b) =>
        Math.Sqrt(((a.X - b.X) * (a.X - b.X)) + ((a.Y - b.Y) * (a.Y - b.Y)));

    /// <summary>Orders the places into a ring that does not cross itself, by 2-opt.</summary>
    private static (double X, double Y)[] Tour((double X, double Y)[] places)
    {
        for (var shortened = true; shortened; )
        {
            shortened = false;
            for (var i = 0; i < places.Length; i++)
            {
                for (var j = i + 2; j < places.Length; j++)
                {
                    var a = places[i];
                    var b = places[i + 1];
                    var c = places[j];
                    var d = places[(j + 1) % places.Length];
                    if (Distance(a, c) + Distance(b, d) < Distance(a, b) + Distance(c, d) - 1e-9)
                    {
                        Array.Reverse(places, i + 1, j - i);
                        shortened = true;
                    }
                }
            }
        }

        return places;
    }

    /// <summary>Each router's neighbours. An attempt may find no place for the last links, so several are made.</summary>
    private static HashSet<int>[]? Mesh((double X, double Y)[] places, double degree, int deviation, double reach, Random random)
    {
        const int Attempts = 50;
        var count = places.Length;
        var least = Math.Ceiling(degree - deviation);
        var most = Math.Floor(degree + deviation);
        var all = Enumerable.Range(0, count).ToList();
        for (var attempt = 0; attempt < Attempts; attempt++)
        {
            HashSet<int>[] around =
            [
                .. all.Select(router => new HashSet<int> { (router + 1) % count, (router + count - 1) % count }),
            ];
            for (var left = (int)Math.Round(count * degree / 2) - count; ; left--)
            {
                var open = all.FindAll(a => around[a].Count < most);
                var lacking = all.FindAll(a => around[a].Count < least);
                if (left == 0 && lacking.Count == 0)
                {
                    return around;
                }

                var ends = lacking.Count > 0 ? lacking : open.FindAll(a => around[a].Count < count - 1);
                var from = ends.Count > 0 ? ends[random.Next(ends.Count)] : -1;
                var isTight = lacking.Sum(a => least - around[a].Count) >= 2 * left;
                var choices = (isTight ? lacking : open).FindAll(b => from >= 0 && b != from && !around[from].Contains(b));
                if (left == 0 || choices.Count == 0)
                {
                    break;
                }

                // The least of exponential waiting times picks each choice in proportion to its weight.
                var to = choices.MinBy(b =>
                    -Math.Log(1 - random.NextDouble()) * Math.Exp(Distance(places[from], places[b]) / reach)
                );
                around[from].Add(to);
                around[to].Add(from);
            }
        }

        return null;
    }
}
