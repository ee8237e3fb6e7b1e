using Emulator.Model;

namespace Emulator.Labs.Import;

/// <summary>Link lists, and traffic matrices that are long (a row for each demand) or square.</summary>
internal static class CsvNetworks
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

    public static FileGraph? TryReadLinks(string text, Problems problems)
    {
        // A lab file has many commas too, and must not be taken for CSV.
        if (
            text.Split('\n')
                .Any(line =>
                    line.TrimStart().ToLowerInvariant().Split(':') is ["links" or "network" or "domains", _, ..]
                    || line.StartsWith('{')
                )
        )
        {
            return null;
        }

        var table = Find(text, IsLongHeader);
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
            return null;
        }

        if (header.Cells.Where(cell => cell != "" && !Understood.Contains(Entry.Split(cell).Name)).ToList() is [_, ..] others)
        {
            problems.Warn(
                header.Line,
                $"These columns are not used: {string.Join(", ", others)}.",
                "Those that are: source, target, name, capacity, delay, length, metric, srlgs."
            );
        }

        var graph = new FileGraph
        {
            Directions = Directions.Unstated,
            EdgesIntroduceNodes = true,
            MayGroupByPoints = sheet.MayGroupByPoints,
        };
        graph.Edges.AddRange(Body(sheet, header, problems).Select(row => row.Under(header.Cells)));
        return graph;
    }

    public static FileGraph ReadTraffic(string text, Problems problems)
    {
        if (Find(text, IsLongHeader) is var (sheet, header))
        {
            if (!Has(header, Columns.Rate))
            {
                throw problems.Fatal(header.Line, "No column gives the traffic.", "Call one 'bandwidth (Mbit/s)'.");
            }

            string[] keys =
            [
                .. header.Cells.Select(cell => Entry.Split(cell).Name is "mbps" or "gbps" ? $"rate ({cell})" : cell),
            ];
            return Matrix(sheet, Body(sheet, header, problems).Select(row => row.Under(keys)));
        }

        (sheet, header) = FindSquare(text)
            ?? throw problems.Fatal(
                0,
                "This is no traffic matrix.",
                "Write the columns source, target and bandwidth; or a square with the routers' names along its top and side."
            );
        var key = Entry.Split(header.Cells[0]).Unit is [_, ..] unit ? $"traffic ({unit})" : "traffic";
        return Matrix(
            sheet,
            from row in Body(sheet, header, problems)
            from cell in header.Cells.Zip(row.Cells).Skip(1)
            where cell.First != row.Cells[0] && cell.Second is not ("" or "-") && !IsTotal(cell.First)
            select new Entry(row.Line).Add("source", row.Cells[0]).Add("target", cell.First).Add(key, cell.Second)
        );
    }

    private static FileGraph Matrix(Sheet sheet, IEnumerable<Entry> demands)
    {
        var matrix = new FileGraph { MayGroupByPoints = sheet.MayGroupByPoints };
        matrix.Demands.AddRange(demands);
        return matrix;
    }

    private static bool Has(Row header, string[] names) => header.Cells.Any(cell => names.Contains(Entry.Split(cell).Name));

    /// <summary>Routers are often called A and B, so those are headings only beside another heading.</summary>
    private static bool IsLongHeader(Row row) =>
        Has(row, Columns.From)
        && Has(row, Columns.To)
        && row.Cells.Any(cell =>
            Entry.Split(cell).Name is { Length: > 1 } name && (Understood.Contains(name) || Columns.Rate.Contains(name))
        )
        && row.Cells.Count(cell => cell.Length == 1) <= 2;

    private static bool IsTotal(string cell) => cell.ToLowerInvariant() is "total" or "sum";

    private static (Sheet, Row)? Find(string text, Func<Row, bool> isHeader) =>
        Sheet
            .Readings(text)
            .SelectMany(sheet => sheet.Rows().Take(Preamble).Where(isHeader).Select(row => ((Sheet, Row)?)(sheet, row)))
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
                && sheet.Rows().All(row => row.Cells.Length == 2)
                && sheet.Rows().Skip(1).SelectMany(row => row.Cells).Intersect(sheet.Rows().FirstOrDefault()?.Cells ?? []).Any()
            )
            .Select(sheet => ((Sheet, Row)?)(sheet, new Row(0, ["source", "target"])))
            .FirstOrDefault();

    private static IEnumerable<Row> Body(Sheet sheet, Row header, Problems problems)
    {
        if (header.Cells.Where(cell => cell != "").CountBy(cell => cell).FirstOrDefault(same => same.Value > 1).Key is { } twice)
        {
            problems.Error(header.Line, $"Two columns are called '{twice}'.", "Rename or remove one.");
        }

        foreach (var row in sheet.Rows(problems).Where(row => row.Line > header.Line && !row.Cells.SequenceEqual(header.Cells)))
        {
            if (row.Cells.Length > header.Cells.Length)
            {
                problems.Error(
                    row.Line,
                    $"This row has {row.Cells.Length} cells, and the header {header.Cells.Length}.",
                    $"Quote any cell that holds a '{sheet.Delimiter}'."
                );
            }
            else if (IsTotal(row.Cells[0]))
            {
                problems.Warn(row.Line, "This row is taken for a total, and left out.");
            }
            else
            {
                yield return row;
            }
        }
    }
}
