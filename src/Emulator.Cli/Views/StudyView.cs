using Emulator.Experiments.Studies;
using Emulator.Model;

namespace Emulator.Cli.Views;

internal static class StudyView
{
    public static void Write(StudyResult result)
    {
        Terminal.Heading(
            $"{result.Lab.Name}: means of {Plural.Of(result.Lab.Study.Seeds, "seed")}, with 95% confidence intervals"
        );
        Terminal.Table(
            [
                "Load>",
                "Scheme",
                .. result.Interrupted ? ["Seeds>"] : Array.Empty<string>(),
                .. result.Measures.Select(m => m.Name + ">"),
            ],
            result
                .Points.OrderBy(point => point.Load)
                .Select(
                    string[] (point) =>
                        [
                            $"{point.Load}",
                            point.Scheme,
                            .. result.Interrupted ? [$"{point.Finished}"] : Array.Empty<string>(),
                            .. result.Measures.Select((measure, m) => Cell(measure, point[m])),
                        ]
                )
        );
        Terminal.Line($"Load: {result.LoadLabel}");
        foreach (var measure in result.Measures)
        {
            Terminal.Line($"{measure.Name}: {measure.Label}");
        }
    }

    private static string Cell(Measure measure, Estimate? estimate)
    {
        if (estimate is null)
        {
            return "-";
        }

        var (scale, format) = measure.IsShare ? (100, "0.0") : (1, estimate.Mean >= 100 ? "#,0" : "0.00");
        var margin = estimate.Margin is { } some ? $" ±{(scale * some).ToString(format)}" : "";
        return $"{(scale * estimate.Mean).ToString(format)}{(measure.IsShare ? "%" : "")}{margin}";
    }
}
