using System.Text.Json.Nodes;
using Emulator.Experiments.Output;
using Emulator.Experiments.Results;
using Emulator.Labs.Keys;

namespace Emulator.Experiments.Studies;

/// <summary>A study's results as JSON, CSV and charts.</summary>
internal static class StudyReport
{
    /// <summary>Every file that a study may write.</summary>
    public static string[] FileNames => ["result.json", "study.csv", .. Measure.All.Select(measure => $"{measure.Name}.svg")];

    public static IEnumerable<(string Name, string Text)> Files(StudyResult result) =>
        [
            (FileNames[0], Json.Text(Document(result))),
            (FileNames[1], Table(result)),
            .. result.Measures.Select((measure, m) => ($"{measure.Name}.svg", Chart(result, m))),
        ];

    public static JsonObject Document(StudyResult result) =>
        new()
        {
            ["formatVersion"] = Json.FormatVersion,
            ["lab"] = result.Lab.Name,
            ["against"] = ValueKinds.WordOf(result.Lab.Settings.Protection.Against),
            ["arrivals"] = ValueKinds.WordOf(result.Lab.Study.Arrivals),
            ["seed"] = result.Lab.Seed,
            ["seeds"] = result.Lab.Study.Seeds,
            ["interrupted"] = result.Interrupted,
            ["points"] = Json.Array(result.Points, point => new JsonObject
            {
                ["scheme"] = point.Scheme,
                ["load"] = point.Load,
                ["runs"] = point.Finished,
                ["measures"] = new JsonObject(
                    result.Measures.Select(
                        (measure, m) => KeyValuePair.Create<string, JsonNode?>(measure.Name, Figures(result, point, m))
                    )
                ),
            }),
        };

    /// <summary>One row for each scheme, load and measure.</summary>
    public static string Table(StudyResult result) =>
        Csv.Text(
            ["scheme", "load", "measure", "runs", "mean", "margin", "versus_first", "versus_first_margin"],
            result.Points.SelectMany(point =>
                result.Measures.Select(
                    (measure, m) =>
                        new object?[]
                        {
                            point.Scheme,
                            point.Load,
                            measure.Name,
                            point[m]?.Runs ?? 0,
                            Rounded(point[m]?.Mean),
                            Rounded(point[m]?.Margin),
                            Rounded(result.VersusFirst(point, m)?.Mean),
                            Rounded(result.VersusFirst(point, m)?.Margin),
                        }
                )
            )
        );

    public static string Chart(StudyResult result, int m)
    {
        var measure = result.Measures[m];
        var scale = measure.IsShare ? 100 : 1;
        return Charts.Lines(
            $"{result.Lab.Name}: {measure.Name}, with 95% confidence intervals",
            result.LoadLabel,
            measure.IsShare ? $"{measure.Label} (%)" : measure.Label,
            [
                .. result
                    .Points.GroupBy(point => point.Scheme)
                    .Select(points => new ChartSeries(
                        points.Key,
                        [
                            .. points.Select(point => new ChartPoint(
                                point.Load,
                                scale * point[m]?.Mean ?? double.NaN,
                                scale * point[m]?.Margin ?? 0
                            )),
                        ]
                    )),
            ]
        );
    }

    private static JsonObject? Figures(StudyResult result, StudyPoint point, int m)
    {
        var figures = Interval(point[m]);
        figures?["versusFirst"] = Interval(result.VersusFirst(point, m));
        figures?["samples"] = Json.Array(point.Samples(m), sample => Rounded(sample));
        return figures;
    }

    private static JsonObject? Interval(Estimate? estimate) =>
        estimate is null ? null : new JsonObject { ["mean"] = Rounded(estimate.Mean), ["margin"] = Rounded(estimate.Margin) };

    private static double? Rounded(double? value) => value is { } some ? Math.Round(some, 6) + 0.0 : null;
}
