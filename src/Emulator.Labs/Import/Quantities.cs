using System.Globalization;
using System.Text.RegularExpressions;
using Emulator.Model;

namespace Emulator.Labs.Import;

/// <summary>
/// Reads the numbers of one file. Whether "1,000" is one or a thousand, and what unit a bare number has, is decided from the file
/// as a whole; what that leaves open is an error or a warning, never a silent guess.
/// </summary>
internal sealed partial class Quantities
{
    /// <summary>No link has a million Mbit/s where others have a few, so such a column is in bit/s.</summary>
    private const double SurelyBits = 1e6;

    private readonly Problems problems;
    private readonly char? decimalMark;

    /// <param name="cells">All that will be read as numbers.</param>
    public Quantities(IEnumerable<Cell?> cells, bool mayGroupByPoints, Problems problems)
    {
        this.problems = problems;
        var marks = cells.OfType<Cell>().Select(cell => DecimalMark(Split(cell).Digits)).OfType<char>().Distinct().ToList();
        decimalMark = marks is [var only] ? only : null;
        PointIsDecimal = !mayGroupByPoints;
    }

    private bool PointIsDecimal { get; }

    /// <summary>A column of rates, in bit/s.</summary>
    public List<long?> Rates(IReadOnlyList<Cell?> column)
    {
        var read = column.Select(cell => (Cell: cell, Number: Number(cell), Unit: cell is null ? "" : Split(cell).Unit)).ToList();
        var bare = read.Where(each => each is { Number: > 0, Unit: "" }).ToList();
        var usual = bare.Exists(each => each.Number >= SurelyBits) ? "bit/s" : "Mbit/s";
        if (bare.Find(each => each.Number < SurelyBits).Cell is { } first)
        {
            problems.Warn(
                first.Line,
                $"'{first.Key}' has no unit, and is read as {usual}.",
                $"To choose, call it '{first.Key} (Gbit/s)', or write values like 10G."
            );
        }

        return
        [
            .. read.Select(each =>
                each.Number is not { } number
                    ? null
                    : Units.ParseBandwidth($"{number:F9} {(each.Unit == "" ? usual : each.Unit)}")
                        ?? Refuse<long>(each.Cell!, "a rate in bits, such as 10G or 155 Mbit/s")
            ),
        ];
    }

    public List<TimeSpan?> Delays(IReadOnlyList<Cell?> column)
    {
        if (column.FirstOrDefault(cell => cell is not null && Split(cell) is (not "", "")) is { } first)
        {
            problems.Warn(
                first.Line,
                $"'{first.Key}' has no unit, and is read as milliseconds.",
                $"To choose, call it '{first.Key} (us)', or write values like 2ms."
            );
        }

        return
        [
            .. column.Select(cell =>
                Number(cell) is not { } number ? null
                : Units.ParseTime($"{number:F9} {(Split(cell!).Unit is [_, ..] unit ? unit : "ms")}")
                    is { TotalSeconds: <= 10 } delay
                    ? delay
                : Refuse<TimeSpan>(cell!, "a time of up to 10 s, such as 2ms")
            ),
        ];
    }

    /// <summary>In km.</summary>
    public double? Length(Cell? cell) =>
        Number(cell) is not { } number ? null
        : Split(cell!).Unit.ToLowerInvariant() switch
        {
            "" or "km" => 1,
            "m" => 0.001,
            "mi" or "miles" => 1.609344,
            _ => -1,
        } * number
            is >= 0
                and <= 1e6
                and var km
            ? km
        : Refuse<double>(cell!, "a length in km");

    /// <summary>Coordinates are not written in groups of thousands, so a single mark is the decimal one.</summary>
    public double? Coordinate(Cell? cell) =>
        cell is null || IsNothing(cell)
            ? null
            : Parse(cell.Text.Replace('−', '-').Replace(',', '.')) ?? Refuse<double>(cell, "a number such as 52.4");

    /// <summary>Null where the cell says that there is none, or is bad and has been reported.</summary>
    public double? Number(Cell? cell)
    {
        if (cell is null || IsNothing(cell))
        {
            return null;
        }

        var digits = Split(cell).Digits;
        var mark = DecimalMark(digits) ?? (digits.Contains('.') && PointIsDecimal && decimalMark is null ? '.' : decimalMark);
        if (mark is null && digits.AsSpan().ContainsAny('.', ','))
        {
            problems.Error(
                cell.Line,
                $"'{cell.Text}' under '{cell.Key}' may have a decimal mark or a thousands separator.",
                "Write it without separating thousands, and with other than three decimals."
            );
            return null;
        }

        return (WellGrouped().IsMatch(digits) ? Parse(digits.Replace(mark == ',' ? "." : ",", "").Replace(',', '.')) : null)
            ?? Refuse<double>(cell, "a number that is not negative");
    }

    private static bool IsNothing(Cell cell) =>
        cell.Text.ToLowerInvariant() is "-" or "n/a" or "na" or "nan" or "null" or "none" or "unlimited" or "inf";

    private static double? Parse(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number)
            ? number
            : null;

    private static (string Digits, string Unit) Split(Cell cell) =>
        NumberAndUnit().Match(cell.Text) is { Success: true } match
            ? (
                string.Concat(match.Groups[1].Value.Where(c => !char.IsWhiteSpace(c) && c is not ('\'' or '’'))),
                match.Groups[2].Length > 0 ? match.Groups[2].Value : cell.Unit
            )
            : ("", cell.Unit);

    /// <summary>What these digits alone prove the decimal mark to be.</summary>
    private static char? DecimalMark(string digits) =>
        digits.AsSpan().LastIndexOfAny('.', ',') is >= 0 and var at
            ? digits.IndexOf(digits[at]) < at
                ? digits[at] == '.'
                    ? ','
                    : '.'
                : OneGroup().IsMatch(digits)
                    ? null
                    : digits[at]
            : null;

    private T? Refuse<T>(Cell cell, string expects)
        where T : struct
    {
        problems.Error(
            cell.Line,
            $"'{cell.Key}' cannot be '{cell.Text[..Math.Min(60, cell.Text.Length)]}'.",
            $"Write {expects}."
        );
        return null;
    }

    [GeneratedRegex(@"^\+?((?:[0-9.,]|[\s'’][0-9]{3})+(?:[eE][-+]?[0-9]+)?)\s*([^\s0-9]*)$")]
    private static partial Regex NumberAndUnit();

    [GeneratedRegex("^[1-9][0-9]{0,2}[.,][0-9]{3}$")]
    private static partial Regex OneGroup();

    [GeneratedRegex("^([0-9]*|[0-9]{1,3}([.,][0-9]{3})+)([.,][0-9]*)?([eE].*)?$")]
    private static partial Regex WellGrouped();
}
