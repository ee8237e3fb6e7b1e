using System.Text.Json;
using System.Text.Json.Nodes;
using Emulator.Daemon.Records;
using Emulator.Experiments.Results;

namespace Emulator.Cli.Views;

/// <param name="Heading">Without its unit in Mbit/s, and in camel case, it is also the JSON key.</param>
/// <param name="Value">Text, a number, a flag, an enum's member, a list of texts, or null.</param>
internal sealed record Column<T>(string Heading, Func<T, object?> Value);

/// <summary>Rows that are printed as a table, or as JSON objects with the same columns.</summary>
internal sealed record Listing(string[] Headings, List<JsonNode?[]> Rows)
{
    public static Listing Of<T>(IEnumerable<T> rows, params Column<T>[] columns) =>
        new(
            [.. columns.Select(column => column.Heading)],
            [.. rows.Select(row => Array.ConvertAll(columns, column => Node(column.Value(row))))]
        );

    /// <param name="name">The key of the rows in the JSON document.</param>
    /// <param name="empty">Stands in for a table without rows.</param>
    public void Write(bool json, string name, string empty)
    {
        if (json)
        {
            Terminal.Document(new JsonObject { ["formatVersion"] = Json.FormatVersion, [name] = Objects() });
        }
        else if (Rows.Count == 0)
        {
            Terminal.Line(empty);
        }
        else
        {
            Terminal.Table(
                [.. Headings.Select((heading, column) => HoldsNumbers(column) ? $"{heading}>" : heading)],
                Rows.Select(row => Array.ConvertAll(row, Text))
            );
        }
    }

    public JsonArray Objects() =>
        Json.Array(Rows, row => new JsonObject(Headings.Zip(row, (heading, cell) => KeyValuePair.Create(Key(heading), cell))));

    private bool HoldsNumbers(int column) => Rows.Exists(row => row[column]?.GetValueKind() == JsonValueKind.Number);

    private static string Key(string heading) =>
        string.Concat(
            heading
                .ToLowerInvariant()
                .Split(' ')
                .Where(word => word != "mbit/s")
                .Select((word, index) => index == 0 ? word : char.ToUpperInvariant(word[0]) + word[1..])
        );

    private static JsonNode? Node(object? value) =>
        value switch
        {
            null => null,
            bool flag => flag,
            Enum member => Dialect.Word($"{member}"),
            TimeSpan time => Math.Round(time.TotalMilliseconds, 3),
            IEnumerable<string> texts => Json.Strings(texts),
            IConvertible number and not string => number.ToDouble(null),
            _ => $"{value}",
        };

    private static string Text(JsonNode? cell) =>
        cell?.GetValueKind() switch
        {
            null => "-",
            JsonValueKind.Array => string.Join(' ', cell.AsArray().Select(Text)),
            JsonValueKind.True or JsonValueKind.False => (bool)cell ? "yes" : "no",
            JsonValueKind.Number => $"{(double)cell:0.######}",
            _ => (string)cell!,
        };
}
