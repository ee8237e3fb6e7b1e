namespace Emulator.Experiments.Output;

/// <summary>A linear scale whose ends and ticks are round numbers.</summary>
internal sealed record Axis(double Low, double High, double Step)
{
    private const int MostSteps = 7;

    public IEnumerable<double> Ticks =>
        Enumerable.Range(0, (int)Math.Round((High - Low) / Step) + 1).Select(i => Low + (i * Step));

    public static Axis Covering(IEnumerable<double> values)
    {
        var finite = values.Where(double.IsFinite).DefaultIfEmpty().ToList();
        var (low, high) = (finite.Min(), finite.Max());
        if (high - low <= 1e-9 * Math.Abs(high))
        {
            (low, high) = high == 0 ? (0, 1) : (low - (Math.Abs(low) / 2), high + (Math.Abs(high) / 2));
        }

        var least = (high - low) / MostSteps;
        var power = Math.Pow(10, Math.Floor(Math.Log10(least)));
        var step =
            power
            * (least / power) switch
            {
                <= 1 => 1,
                <= 2 => 2,
                <= 5 => 5,
                _ => 10,
            };
        return new Axis(Math.Floor((low / step) + 1e-9) * step, Math.Ceiling((high / step) - 1e-9) * step, step);
    }

    /// <summary>Where a value lies between two coordinates.</summary>
    public double Place(double value, double from, double to) => from + ((to - from) * (value - Low) / (High - Low));

    public string Label(double tick) =>
        (Math.Abs(tick) < Step / 2 ? 0 : tick).ToString(
            Step < 1e-12 ? "G12" : $"N{Math.Max(0, -(int)Math.Floor(Math.Log10(Step) + 1e-9))}"
        );
}
