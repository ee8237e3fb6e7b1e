using System.Text.RegularExpressions;
using Emulator.Model;

namespace Emulator.Labs.Import;

/// <summary>Link lists, and traffic matrices that are long (a row for each demand) or square.</summary>
internal static partial class CsvNetworks
{
    /// <summary>How many rows of title may stand above the header.</summary>
    private const int Preamble = 30;

    private static readonly string[] Understood =
    [
        .. Columns.From,
        .. Columns.To,
        .. Columns.Capacity,
        .. Columns.Delay,
        .. Columns.Metric,
        .. Columns.Weight,
        .. Columns.Length,
        .. Columns.Srlgs,
        "name",
        "link",
        "linkname",
        "id",
    ];

    public static FileGraph? TryReadLinks(string text, ColumnMap columns, Problems problems)
    {
        // A lab file has many commas too, and must not be taken for CSV.
        if (LabKey().IsMatch(text))
        {
            return null;
        }

        var table = Find(text, columns, IsLongHeader);
        if (table is var (_, named) ? Has(named, Columns.Demand) && !Has(named, Columns.Capacity) : FindSquare(text) is not null)
        {
            throw problems.Fatal(
                0,
                "This is a traffic matrix, which describes no links.",
                "Give a network file, and this one after --tunnels."
            );
        }

        if ((table ?? BarePairs(text)) is not var (sheet, header))
        {
            return UnknownHeader(text, columns) is { } unknown ? throw NoEnds(unknown, problems) : null;
        }

        var graph = new FileGraph
        {
            Directions = Directions.Unstated,
            EdgesIntroduceNodes = true,
            MayGroupByPoints = sheet.MayGroupByPoints,
        };
        graph.Edges.AddRange(Entries(sheet, header, columns, 2 * Limits.Links, "rows of links", problems));
        return graph.Edges.Count > 0
            ? graph
            : throw problems.Fatal(header.Line, "The table describes no links.", "Add a row for each link under this header.");
    }

    /// <summary>The table of routers that our own export writes.</summary>
    public static IEnumerable<Entry> ReadRouters(string text, Problems problems) =>
        Find(text, new ColumnMap(), row => Has(row, ["label", "name"])) is var (sheet, header)
            ? sheet
                .Rows(problems)
                .Where(row => row.Line > header.Line)
                .AtMost(Limits.Routers, "routers", problems)
                .Select(row => row.Under(header.Cells))
            : throw problems.Fatal(0, "No column names the routers.", "Call one 'label'.");

    public static FileGraph ReadTraffic(string text, ColumnMap columns, Problems problems)
    {
        if (Find(text, columns, IsLongHeader) is var (sheet, header))
        {
            if (!Has(header, Columns.Rate))
            {
                throw problems.Fatal(header.Line, "No column gives the traffic.", "Call one 'bandwidth (Mbit/s)'.");
            }

            return Matrix(sheet, Entries(sheet, header, columns, Limits.Tunnels, "tunnels", problems));
        }

        (sheet, header) = FindSquare(text)
            ?? throw problems.Fatal(
                0,
                "This is no traffic matrix.",
                "Write the columns source, target and bandwidth; or a square with the routers' names along its top and side. "
                    + $"{ColumnMap.Flag} source=NAME,target=NAME,demand=NAME reads other columns."
            );
        var key = Entry.Split(header.Cells[0]).Unit is [_, ..] unit ? $"traffic ({unit})" : "traffic";
        var demands =
            from row in Body(sheet, header, new ColumnMap(), problems)
            from cell in header.Cells.Zip(row.Cells).Skip(1)
            where cell.First != row.Cells[0] && cell.Second is not ("" or "-") && !IsTotal(cell.First)
            where cell.Second != "0" || row.Cells[0] == header.Cells[1] || cell.First == header.Cells[1]
            select (row.Line, From: row.Cells[0], To: cell.First, Rate: cell.Second);
        return Matrix(
            sheet,
            demands
                .AtMost(Limits.Tunnels, "tunnels", problems)
                .ToList()
                .Select(each => new Entry(each.Line).Add("source", each.From).Add("target", each.To).Add(key, each.Rate))
        );
    }

    /// <summary>A row of units may stand under the header. The rows are counted before any is interpreted.</summary>
    private static IEnumerable<Entry> Entries(
        Sheet sheet,
        Row header,
        ColumnMap columns,
        int most,
        string things,
        Problems problems
    )
    {
        var rows = Body(sheet, header, columns, problems).AtMost(most, things, problems).ToList();
        var keys = header.Cells;
        if (rows is [var first, ..] && IsUnits(first, keys))
        {
            rows.RemoveAt(0);
            keys =
            [
                .. keys.Select(
                    (key, i) =>
                        Unit().Match(first.Cells.ElementAtOrDefault(i) ?? "") is { Success: true } unit
                        && Entry.Split(key).Unit == ""
                            ? $"{key} ({unit.Groups[1]})"
                            : key
                ),
            ];
        }

        return rows.Select(row => row.Under(keys));
    }

    /// <summary>Units stand under the columns that hold quantities, and no cell has a digit.</summary>
    private static bool IsUnits(Row row, string[] keys) =>
        !row.Cells.Any(cell => cell.Any(char.IsAsciiDigit))
        && keys.Zip(row.Cells)
            .Any(cell =>
                Unit().IsMatch(cell.Second)
                && Entry.Split(cell.First).Name is var name
                && (
                    Columns.Rate.Contains(name)
                    || Columns.Capacity.Contains(name)
                    || Columns.Delay.Contains(name)
                    || Columns.Length.Contains(name)
                )
            );

    /// <summary>The first row of what is surely a table: several rows of one width.</summary>
    private static Row? UnknownHeader(string text, ColumnMap columns) =>
        (
            from sheet in Sheet.Readings(text)
            let rows = sheet.Rows().Take(Preamble).SkipWhile(row => row.Cells.Length < 2).ToList()
            where
                rows.Count > (columns.IsEmpty ? 1 : 0)
                && rows.TrueForAll(row => row.Cells.Length > 1 && row.Cells.Length <= rows[0].Cells.Length)
            where
                !rows.Exists(row =>
                    row.Cells[0].Contains(": ", StringComparison.Ordinal)
                    || row.Cells[0].StartsWith("- ", StringComparison.Ordinal)
                )
            select rows[0]
        ).FirstOrDefault();

    private static InputException NoEnds(Row header, Problems problems) =>
        problems.Fatal(
            header.Line,
            $"The ends of a link cannot be told among the columns {string.Join(", ", header.Cells.Take(50).Select(cell => $"'{cell[..Math.Min(60, cell.Length)]}'"))}.",
            $"Begin the file with a header that calls them source and target, or add {ColumnMap.Flag} source=NAME,target=NAME."
        );

    private static FileGraph Matrix(Sheet sheet, IEnumerable<Entry> demands)
    {
        var matrix = new FileGraph { MayGroupByPoints = sheet.MayGroupByPoints };
        matrix.Demands.AddRange(demands);
        return matrix;
    }

    private static bool Has(Row header, string[] names) => header.Cells.Any(cell => names.Contains(Entry.Split(cell).Name));

    /// <summary>Routers are often called A and B, so those are headings only beside another heading. A square's corner is none.</summary>
    private static bool IsLongHeader(Row row) =>
        Has(row, Columns.From)
        && Has(row, Columns.To)
        && row.Cells.Skip(
                Has(row with { Cells = row.Cells[..1] }, Columns.From) || row.Cells.Skip(1).Any(cell => cell.Length > 1) ? 0 : 1
            )
            .Any(cell =>
                Entry.Split(cell).Name is { Length: > 1 } name && (Understood.Contains(name) || Columns.Rate.Contains(name))
            )
        && row.Cells.Count(cell => cell.Length == 1) <= 2;

    private static bool IsTotal(string cell) => cell.ToLowerInvariant() is "total" or "sum";

    private static Row Renamed(Row row, ColumnMap columns) => row with { Cells = Array.ConvertAll(row.Cells, columns.Rename) };

    private static (Sheet, Row)? Find(string text, ColumnMap columns, Func<Row, bool> isHeader) =>
        Sheet
            .Readings(text)
            .SelectMany(sheet =>
                sheet
                    .Rows()
                    .Take(Preamble)
                    .Select(row => Renamed(row, columns))
                    .Where(isHeader)
                    .Select(row => ((Sheet, Row)?)(sheet, row))
            )
            .FirstOrDefault();

    /// <summary>The header of a square holds the name that begins the next row, and that row holds numbers.</summary>
    private static (Sheet, Row)? FindSquare(string text) =>
        (
            from sheet in Sheet.Readings(text)
            let rows = sheet.Rows().Take(Preamble).ToList()
            from pair in rows.Zip(rows.Skip(1))
            where
                pair.First.Cells.Length > 2
                && pair.First.Cells.Skip(1).Contains(pair.Second.Cells[0])
                && pair.Second.Cells.Skip(1).All(cell => cell is "" or "-" or "x" or "X" || char.IsAsciiDigit(cell[0]))
            select ((Sheet, Row)?)(sheet, pair.First)
        ).FirstOrDefault();

    /// <summary>
    /// Two names a row, and no header. If the first row's names appear in no other row, it is taken for an unknown header.
    /// </summary>
    private static (Sheet, Row)? BarePairs(string text) =>
        Sheet
            .Readings(text)
            .Where(sheet =>
                !text.Contains(": ")
                && sheet.Rows().Take(2 * Limits.Links).All(row => row.Cells.Length == 2)
                && sheet
                    .Rows()
                    .Take(2 * Limits.Links)
                    .Skip(1)
                    .SelectMany(row => row.Cells)
                    .Intersect(sheet.Rows().FirstOrDefault()?.Cells ?? [])
                    .Any()
            )
            .Select(sheet => ((Sheet, Row)?)(sheet, new Row(0, ["source", "target"])))
            .FirstOrDefault();

    private static IEnumerable<Row> Body(Sheet sheet, Row header, ColumnMap columns, Problems problems)
    {
        if (header.Cells.Where(cell => cell != "").CountBy(cell => cell).FirstOrDefault(same => same.Value > 1).Key is { } twice)
        {
            problems.Error(header.Line, $"Two columns are called '{twice}'.", "Rename or remove one.");
        }

        foreach (
            var row in sheet
                .Rows(problems)
                .Where(row => row.Line > header.Line && !Renamed(row, columns).Cells.SequenceEqual(header.Cells))
        )
        {
            Limits.CheckSoFar(problems.Errors.Count, Limits.Links, "faulty rows", row.Line, problems);
            if (row.Cells.Length > header.Cells.Length)
            {
                problems.Error(
                    row.Line,
                    $"This row has {row.Cells.Length} cells, and the header {header.Cells.Length}.",
                    $"Quote any cell that holds a '{sheet.Delimiter}'."
                );
            }
            else if (
                IsTotal(row.Cells[0])
                && !(
                    IsLongHeader(header)
                    && row.Under(header.Cells) is var entry
                    && entry[Columns.From] is not null
                    && entry[Columns.To] is not null
                )
            )
            {
                problems.LeaveOut(row.Line, "This row is taken for a total, and left out.");
            }
            else
            {
                yield return row;
            }
        }
    }

    [GeneratedRegex(@"^([ \t]*(links|network|domains):|\{)", RegexOptions.Multiline | RegexOptions.IgnoreCase)]
    private static partial Regex LabKey();

    [GeneratedRegex(
        @"^[(\[]?(?:in )?([kmgt]?(?:bps|b(?:it)?/s)|[kmgt]bit|[muµ]?s|msec|km|m|mi|miles)[)\]]?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Unit();
}
