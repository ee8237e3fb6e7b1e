using System.Text.Json;
using System.Text.Json.Nodes;
using Emulator.Experiments.Output;
using Emulator.Experiments.Results;
using Emulator.Labs.Keys;

namespace Emulator.Experiments.Comparing;

/// <summary>A comparison as JSON, CSV and charts. The JSON and the CSV have the same fields.</summary>
internal static class ComparisonFiles
{
    private const string Redundancy = "Redundancy: spare capacity as % of working";

    private static readonly (string Name, Func<ComparedScheme, object?> Value)[] Fields =
    [
        ("scheme", row => row.Name),
        ("working", row => row.Working),
        ("spare", row => row.Spare),
        ("cost", row => SearchJson.Rounded(row.Plan.Cost)),
        ("worstOrder", row => SearchJson.Rounded(row.Plan.Search?.WorstOrder)),
        ("redundancy", row => SearchJson.Rounded(row.Redundancy)),
        ("lpBound", row => SearchJson.Rounded(row.Bound?.Cost)),
        ("lpSolved", row => row.Bound?.IsExact),
        ("gap", row => SearchJson.Rounded(row.Gap)),
        ("provenBound", row => SearchJson.Rounded(row.Plan.Search?.Bound)),
        ("workingHops", row => SearchJson.Rounded(row.WorkingHops)),
        ("backupHops", row => SearchJson.Rounded(row.BackupHops)),
        ("blocked", row => row.Blocked),
        ("exposed", row => row.Exposed),
        ("seconds", row => Math.Round(row.Time.TotalSeconds, 4)),
        ("relativeBackup", row => SearchJson.Rounded(row.RelativeBackup)),
        ("capacityGain", row => SearchJson.Rounded(row.Gain)),
        ("worstOutageMs", row => SearchJson.Rounded(row.WorstOutage)),
        ("meanOutageMs", row => SearchJson.Rounded(row.MeanOutage)),
        ("notRestored", row => row.NotRestored),
        ("coverage", row => SearchJson.Rounded(row.Coverage?.Share)),
        ("atMostOneSegment", row => SearchJson.Rounded(row.Coverage?.ShortShare)),
        ("spareDuringRepair", row => row.SpareDuringRepair),
        ("spareAfterConvergence", row => row.SpareAfterConvergence),
        ("lostMegabits", row => SearchJson.Rounded(row.Measured?.LostMegabits)),
        ("lastingLoss", row => SearchJson.Rounded(row.Measured?.LastingLoss)),
        ("congestingFailures", row => row.Measured?.CongestingFailures),
        ("loopingFailures", row => row.Measured?.LoopingFailures),
        ("controlKilobytes", row => SearchJson.Rounded(row.Measured?.ControlKilobytes)),
        ("lspsPerRouter", row => SearchJson.Rounded(row.Measured?.LspsPerRouter)),
        ("labelsPerRouter", row => SearchJson.Rounded(row.Measured?.LabelsPerRouter)),
        ("lsasPerRouter", row => SearchJson.Rounded(row.Measured?.LsasPerRouter)),
        ("reliable", row => row.Measured?.IsReliable),
    ];

    public static string[] Names { get; } = ["compare.csv", "redundancy.svg", "tradeoff.svg", "restoration.svg"];

    public static JsonObject ToJson(this ComparisonResult result) =>
        new()
        {
            ["formatVersion"] = Json.FormatVersion,
            ["lab"] = result.Lab.Name,
            ["against"] = ValueKinds.WordOf(result.Lab.Settings.Protection.Against),
            ["seed"] = result.Lab.Seed,
            ["tunnels"] = result.Lab.Tunnels.Count,
            ["interrupted"] = result.Interrupted,
            ["schemes"] = Json.Array(result.Rows, row => new JsonObject(
                Fields.Select(field => KeyValuePair.Create(field.Name, JsonSerializer.SerializeToNode(field.Value(row))))
            )),
            ["skipped"] = Json.Strings(result.Skipped),
        };

    public static string ToCsv(this ComparisonResult result) =>
        Csv.Text(Fields.Select(field => field.Name), result.Rows.Select(row => Fields.Select(field => field.Value(row))));

    public static void WriteTo(this ComparisonResult result, ResultFolder folder)
    {
        folder.Write("result.json", Json.Text(result.ToJson()));
        folder.Write(Names[0], result.ToCsv());
        folder.Write(Names[1], result.Bars());
        folder.Write(Names[2], result.Tradeoff());
        if (result.Restoration() is { } restoration)
        {
            folder.Write(Names[3], restoration);
        }

        folder.Commit();
    }

    /// <summary>Liu's figure 14.</summary>
    public static string Bars(this ComparisonResult result)
    {
        var rows = Charted(result);
        List<ChartBar> bars = [.. rows.Select(row => new ChartBar(row.Name, 100 * row.Redundancy!.Value))];
        if (!result.Lab.Network.IsPriced && rows.DistinctBy(row => row.Bound).ToList() is [{ Bound: { } bound } all])
        {
            bars.Add(new ChartBar("LP bound", 100 * bound.Cost / all.Working, Series: 1));
        }

        return Charts.Bars(Title(result), Redundancy, bars);
    }

    /// <summary>Liu's figure 15.</summary>
    public static string Tradeoff(this ComparisonResult result) =>
        Charts.Scatter(
            Title(result),
            "Planning time (s)",
            Redundancy,
            [.. Charted(result).Select(row => new LabelledPoint(row.Name, row.Time.TotalSeconds, 100 * row.Redundancy!.Value))]
        );

    /// <summary>Capacity against restoration time; null unless outages were measured.</summary>
    public static string? Restoration(this ComparisonResult result) =>
        result.Rows.Where(row => row is { WorstOutage: not null, RelativeBackup: not null }).ToList() is [_, ..] rows
            ? Charts.Scatter(
                Title(result),
                "Worst outage (ms)",
                "Relative backup capacity (%)",
                rows.ConvertAll(row => new LabelledPoint(row.Name, row.WorstOutage!.Value, 100 * row.RelativeBackup!.Value))
            )
            : null;

    private static List<ComparedScheme> Charted(ComparisonResult result) =>
        [.. result.Rows.Where(row => row.Redundancy is not null)];

    private static string Title(ComparisonResult result) =>
        $"{result.Lab.Name}, against {ValueKinds.WordOf(result.Lab.Settings.Protection.Against)}";
}
