namespace Emulator.Experiments.Studies;

/// <summary>The mean of independent runs.</summary>
/// <param name="Margin">Half the width of its 95% confidence interval, by Student's t; null from a single run.</param>
internal sealed record Estimate(double Mean, double? Margin, int Runs)
{
    private const double Normal = 1.959963985;

    private static readonly double[] FewDegrees = [12.706205, 4.302653, 3.182446, 2.776445];

    /// <summary>Null without samples.</summary>
    public static Estimate? Of(IEnumerable<double?> samples)
    {
        double[] values = [.. samples.OfType<double>()];
        if (values.Length < 2)
        {
            return values is [var only] ? new Estimate(only, null, 1) : null;
        }

        var mean = values.Average();
        var variance = values.Sum(value => (value - mean) * (value - mean)) / (values.Length - 1);
        return new Estimate(mean, Quantile(values.Length - 1) * Math.Sqrt(variance / values.Length), values.Length);
    }

    /// <summary>The 97.5% point of Student's t. From five degrees on, the Cornish-Fisher series is within 0.001 of it.</summary>
    public static double Quantile(int degrees)
    {
        if (degrees <= FewDegrees.Length)
        {
            return FewDegrees[degrees - 1];
        }

        const double Square = Normal * Normal;
        double[] terms =
        [
            1,
            (Square + 1) / 4,
            ((((5 * Square) + 16) * Square) + 3) / 96,
            ((((((3 * Square) + 19) * Square) + 17) * Square) - 15) / 384,
            ((((((((79 * Square) + 776) * Square) + 1482) * Square) - 1920) * Square) - 945) / 92160,
        ];
        return Normal * terms.Select((term, power) => term / Math.Pow(degrees, power)).Sum();
    }
}
