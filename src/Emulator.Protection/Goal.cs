using Emulator.Model;

namespace Emulator.Protection;

/// <summary>What a plan minimises, given each arc's peak load over the protected failures.</summary>
internal sealed class Goal
{
    /// <param name="isReserved">Whether the loads are booked by LSPs, and so limited to what is reservable.</param>
    public Goal(Network network, string objective, bool isReserved = true)
    {
        var arcs = Enumerable.Range(0, network.ArcCount).ToList();
        var limits = arcs.ConvertAll(arc => isReserved ? network.LimitOf(arc) : network.CapacityOf(arc));
        var usable = arcs.Where(arc => !isReserved || network.LinkOf(arc).Te).Select(arc => limits[arc]).ToList();
        IsLimited = usable.Exists(limit => limit is not null);
        IsUtilisation = objective == "utilisation" || (objective == "auto" && usable.TrueForAll(limit => limit is not null));
        Capacities = [.. limits.Select(limit => !IsLimited ? Units.Mega : Math.Max(1, limit ?? double.PositiveInfinity))];
        Prices = [.. arcs.Select(arc => network.LinkOf(arc).Cost.Price)];
    }

    public static SchemeOption Option { get; } =
        SchemeOption.Choice(
            "objective",
            ["auto", "capacity", "utilisation"],
            "Least total `capacity`, or least maximum `utilisation`; `auto` is the latter when all links have a capacity"
        );

    public static SchemeOption Weights { get; } =
        SchemeOption.Choice(
            "weights",
            ["given", "optimised"],
            "The links' own metrics, or those that a search finds for the objective"
        );

    public static SchemeOption Effort { get; } = SchemeOption.Number("effort", 1, 0, 1000, "Scales the length of the search");

    /// <summary>Menth's equation (4), and otherwise (5).</summary>
    public bool IsUtilisation { get; }

    /// <summary>Whether any link has a capacity.</summary>
    public bool IsLimited { get; }

    /// <summary>By arc, in bit/s. Where no link has one they are all alike, as in the paper's studies.</summary>
    public double[] Capacities { get; }

    public double[] Prices { get; }

    public double Utilisation(IReadOnlyList<long> peaks) =>
        peaks.Select((peak, arc) => peak / Capacities[arc]).DefaultIfEmpty().Max();

    public bool Overloads(IReadOnlyList<long> peaks) => IsLimited && Utilisation(peaks) > 1;

    /// <summary>Less is better. Total capacity decides between plans that fit, or that are equally utilised.</summary>
    public (double Utilisation, double Capacity) Score(IReadOnlyList<long> peaks) =>
        (IsUtilisation || Overloads(peaks) ? Utilisation(peaks) : 0, peaks.Select((peak, arc) => peak * Prices[arc]).Sum());
}
