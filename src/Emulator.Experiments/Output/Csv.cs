using System.Globalization;
using System.Text;

namespace Emulator.Experiments.Output;

/// <summary>Tables as RFC 4180 has them, safe to open in a spreadsheet.</summary>
internal static class Csv
{
    /// <param name="rows">Cells are numbers, booleans, text, or null for an empty one.</param>
    public static string Text(IEnumerable<string> columns, IEnumerable<IEnumerable<object?>> rows)
    {
        var text = new StringBuilder();
        foreach (var row in rows.Prepend(columns))
        {
            text.AppendJoin(',', row.Select(Cell)).Append("\r\n");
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
            _ => Quoted(Inert(value.ToString() ?? "")),
        };

    /// <summary>A spreadsheet runs a cell that begins with one of these as a formula, unless an apostrophe comes first.</summary>
    private static string Inert(string text) => text.TrimStart() is ['=' or '+' or '-' or '@', ..] ? "'" + text : text;

    // Some locales split on semicolons or tabs, and what followed one would begin a cell.
    private static string Quoted(string text) =>
        text.IndexOfAny([',', '"', '\r', '\n', ';', '\t']) < 0 ? text : $"\"{text.Replace("\"", "\"\"")}\"";
}
