using System.Buffers;
using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;

namespace Emulator.Experiments.Output;

/// <summary>Tables as RFC 4180 has them, safe to open in a spreadsheet.</summary>
internal static class Csv
{
    // Some locales split on semicolons or tabs, and some readers take # for a comment, so those are quoted too.
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",\"\r\n;\t#");

    private static readonly CsvConfiguration Format = new(CultureInfo.InvariantCulture)
    {
        ShouldQuote = cell => cell.Field.AsSpan().ContainsAny(NeedQuotes),
    };

    /// <param name="rows">Cells are numbers, booleans, text, or null for an empty one.</param>
    public static string Text(IEnumerable<string> columns, IEnumerable<IEnumerable<object?>> rows)
    {
        using var text = new StringWriter();
        using var writer = new CsvWriter(text, Format);
        foreach (var row in rows.Prepend(columns))
        {
            foreach (var value in row)
            {
                writer.WriteField(Cell(value));
            }

            writer.NextRecord();
        }

        return text.ToString();
    }

    private static string Cell(object? value) =>
        value switch
        {
            null => "",
            bool truth => truth ? "true" : "false",
            double number => double.IsFinite(number) ? number.ToString(CultureInfo.InvariantCulture) : "",
            int or long or decimal => Convert.ToString(value, CultureInfo.InvariantCulture)!,
            _ => Inert(value.ToString() ?? ""),
        };

    /// <summary>A spreadsheet runs a cell that begins with one of these as a formula, unless an apostrophe comes first.</summary>
    private static string Inert(string text) =>
        text.TrimStart().TrimStart('\'') is ['=' or '+' or '-' or '@', ..] ? "'" + text : text;
}
