using MathNet.Numerics.Distributions;

namespace Emulator.Experiments.Studies;

/// <summary>The mean of independent runs.</summary>
/// <param name="Margin">Half the width of its 95% confidence interval, by Student's t; null from a single run.</param>
internal sealed record Estimate(double Mean, double? Margin, int Runs)
{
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

    /// <summary>The 97.5% point of Student's t.</summary>
    public static double Quantile(int degrees) => StudentT.InvCDF(location: 0, scale: 1, degrees, 0.975);
}
