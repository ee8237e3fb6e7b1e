using System.Numerics;
using Emulator.Model;

namespace Emulator.Protection.Upgrading;

/// <summary>Capacity that is added to a link, in bit/s for each direction, and its price for both together.</summary>
internal sealed record Purchase(long Capacity, double Price)
{
    public static Purchase Nothing { get; } = new(0, 0);

    /// <summary>How many of each module, largest first. Empty where any amount can be bought.</summary>
    public IReadOnlyList<(LinkModule Module, long Count)> Modules { get; init; } = [];
}

/// <summary>What upgrading one link costs: by its <c>modules</c>, or else by its <c>cost</c>. It belongs to one thread.</summary>
internal sealed class Tariff
{
    /// <summary>Ends the search for a mix of modules, which only many kinds of nearly equal value can make long.</summary>
    private const int MostMixes = 10_000;

    private readonly LinkCost cost;
    private readonly LinkModule[] bestValueFirst;
    private readonly long grain;
    private readonly Dictionary<long, Purchase> known = [];

    /// <param name="module">In bit/s, for a link that names none; zero for any amount.</param>
    public Tariff(Link link, long module = 0)
    {
        cost = link.Cost.Module > 0 ? link.Cost : link.Cost with { Module = module };
        bestValueFirst = [.. link.Modules.OrderBy(each => each.Price / each.Capacity).ThenByDescending(each => each.Capacity)];
        grain =
            bestValueFirst.Length == 0
                ? cost.Module
                : (long)
                    bestValueFirst.Aggregate(BigInteger.Zero, (gcd, each) =>
                        BigInteger.GreatestCommonDivisor(gcd, each.Capacity)
                    );
    }

    public bool HasModules => grain > 0;

    /// <summary>The cheapest purchase that adds at least so many bit/s.</summary>
    public Purchase Buy(long need)
    {
        if (need <= 0 || !HasModules)
        {
            return need <= 0 ? Purchase.Nothing : new Purchase(need, cost.Of(need));
        }

        var count = (need + grain - 1) / grain;
        if (!known.TryGetValue(count, out var purchase))
        {
            known[count] = purchase = bestValueFirst.Length > 0 ? Mix(count * grain) : Alike(count);
        }

        return purchase;
    }

    public double Price(long need) =>
        need <= 0 ? 0
        : HasModules ? Buy(need).Price
        : cost.Of(need);

    /// <summary>
    /// The price, less a refund for the unused part of the smallest module. A search can follow this slope where the price
    /// itself is flat. At a sharpness of one the refund is in proportion, and it vanishes as the sharpness grows.
    /// </summary>
    public double SmoothPrice(long need, int sharpness)
    {
        if (need <= 0 || !HasModules)
        {
            return Price(need);
        }

        var purchase = Buy(need);
        var step = purchase.Modules[^1].Module.Capacity;
        var unused = (double)(purchase.Capacity - need) / step;
        var refund = purchase.Price - Price(purchase.Capacity - step);
        for (var power = 0; power < sharpness; power++)
        {
            refund *= unused;
        }

        return purchase.Price - refund;
    }

    private Purchase Alike(long count)
    {
        var price = cost.Of(count * grain);
        return new Purchase(count * grain, price) { Modules = [(new LinkModule(grain, price / count), count)] };
    }

    /// <summary>Branch and bound: as many as help of the best value first, and then ever fewer of them.</summary>
    private Purchase Mix(long need)
    {
        var counts = new long[bestValueFirst.Length];
        var best = new Purchase(0, double.PositiveInfinity);
        var tried = 0;
        Fill(0, need, 0);
        return best;

        void Fill(int kind, long left, double spent)
        {
            if (left <= 0)
            {
                best =
                    spent >= best.Price
                        ? best
                        : new Purchase(need - left, spent)
                        {
                            Modules =
                            [
                                .. bestValueFirst
                                    .Zip(counts)
                                    .Where(each => each.Second > 0)
                                    .OrderByDescending(each => each.First.Capacity),
                            ],
                        };
                return;
            }

            var (capacity, price) = bestValueFirst[kind];
            var next = bestValueFirst.ElementAtOrDefault(kind + 1);
            for (counts[kind] = (left + capacity - 1) / capacity; counts[kind] >= 0 && tried++ < MostMixes; counts[kind]--)
            {
                var rest = left - (counts[kind] * capacity);
                var paid = spent + (counts[kind] * price);
                if (rest > 0 && (next is null || paid + (rest * next.Price / next.Capacity) >= best.Price))
                {
                    break;
                }

                Fill(kind + 1, rest, paid);
            }

            counts[kind] = 0;
        }
    }
}
