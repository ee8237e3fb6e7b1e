using System.Text.RegularExpressions;
using Emulator.Model;

namespace Emulator.Labs.Import;

/// <summary>The meanings that the user gives to a file's columns or attributes by hand, as in <c>source=Local,target=Far</c>.</summary>
internal sealed partial class ColumnMap
{
    public const string Flag = "--columns";

    private static readonly string[] Meanings =
    [
        "source",
        "target",
        "name",
        "capacity",
        "delay",
        "length",
        "metric",
        "te-metric",
        "srlgs",
        "affinities",
        "status",
        "demand",
        "reverse-capacity",
        "reverse-delay",
        "reverse-metric",
        "reverse-te-metric",
        "ignore",
    ];

    private readonly List<(string Meaning, string Column)> pairs = [];
    private readonly HashSet<string> found = [];

    public ColumnMap(params IEnumerable<string> values)
    {
        foreach (var pair in values.SelectMany(value => BeforePair().Split(value)))
        {
            if (pair.Split('=', 2, StringSplitOptions.TrimEntries) is not [var meaning, [_, ..] column])
            {
                throw new InputException(Flag, $"'{pair}' names no column.", $"Write {Flag} source=COLUMN,target=COLUMN.");
            }

            if (!Meanings.Any(known => Entry.Split(known).Name == Entry.Split(meaning).Name))
            {
                throw new InputException(Flag, $"No column can mean '{meaning}'.", Spelling.Suggest(meaning, Meanings));
            }

            pairs.Add((meaning, column));
        }
    }

    public bool IsEmpty => pairs.Count == 0;

    /// <summary>The key under which a column is read. One that was given no meaning makes way for one that was given its own.</summary>
    public string Rename(string key)
    {
        if (IsEmpty)
        {
            return key;
        }

        var (name, unit) = Entry.Split(key);
        foreach (var (meaning, column) in pairs.Where(pair => pair.Column == key || Entry.Split(pair.Column).Name == name))
        {
            found.Add(column);
            return Entry.Split(meaning).Name == "ignore" ? $"{Columns.Ignored} {name}"
                : unit == "" || Entry.Split(meaning).Unit != "" ? meaning
                : $"{meaning} ({unit})";
        }

        return pairs.Exists(pair => Entry.Split(pair.Meaning).Name == name) ? $"the file's {key}" : key;
    }

    /// <summary>After all files have been read.</summary>
    public void ReportUnused(Problems problems)
    {
        foreach (var (_, column) in pairs.Where(pair => !found.Contains(pair.Column)))
        {
            problems
                .In(Flag)
                .Error(
                    0,
                    $"There is no column '{column}'.",
                    "The flag applies to the table or graph that is given as LAB, and to the file after --tunnels."
                );
        }
    }

    [GeneratedRegex(",(?=[^,=]*=)")]
    private static partial Regex BeforePair();
}
