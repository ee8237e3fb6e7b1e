using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;
using Emulator.Labs.Documents;
using Emulator.Model;

namespace Emulator.Labs.Import;

/// <param name="Cells">Trimmed, and without the empty ones at the end.</param>
internal sealed record Row(int Line, string[] Cells)
{
    public Entry Under(IEnumerable<string> header) =>
        header.Zip(Cells).Aggregate(new Entry(Line), (entry, cell) => entry.Add(cell.First, cell.Second));
}

/// <summary>Delimited text as a spreadsheet saves it. Empty rows and comments are left out.</summary>
internal sealed record Sheet(string Delimiter, string Text)
{
    private static readonly string[] Delimiters = ["\t", ";", ",", "|"];

    /// <summary>Where semicolons separate cells, commas and points have often changed places in numbers.</summary>
    public bool MayGroupByPoints => Delimiter == ";";

    /// <summary>The text under each delimiter that it may have.</summary>
    public static IEnumerable<Sheet> Readings(string text) =>
        Delimiters.Where(text.Contains).Select(delimiter => new Sheet(delimiter, text));

    /// <param name="problems">Null to look at the rows without complaint.</param>
    public IEnumerable<Row> Rows(Problems? problems = null)
    {
        var line = 1;
        using var parser = new CsvParser(
            new StringReader(Text),
            new CsvConfiguration(CultureInfo.InvariantCulture)
            {
                Delimiter = Delimiter,
                IgnoreBlankLines = false,
                TrimOptions = TrimOptions.Trim,
                BadDataFound = null,
            }
        );
        for (; parser.Read(); line = parser.RawRow + 1)
        {
            if (parser.RawRecord.Count('"') % 2 == 1 && parser.RawRecord.TrimEnd('\n').Contains('\n'))
            {
                problems?.Error(line, "A quotation mark here is never closed.", "Close it, or remove it.");
            }

            string[] cells = [.. parser.Record!.Select(Unguarded).Reverse().SkipWhile(cell => cell == "").Reverse()];
            if (cells is [var first, ..] && !IsComment(first, parser.RawRecord))
            {
                yield return new Row(line, cells);
            }
        }
    }

    private static bool IsComment(string first, string raw) =>
        raw[0] != '"' && (first == "#" || first.StartsWith("# ", StringComparison.Ordinal));

    /// <summary>An apostrophe keeps a spreadsheet from taking a cell for a formula, and is no part of the text.</summary>
    private static string Unguarded(string cell) =>
        Composition.Of((cell is ['\'', ..] && cell.TrimStart('\'') is ['=' or '+' or '-' or '@', ..] ? cell[1..] : cell).Trim());
}
