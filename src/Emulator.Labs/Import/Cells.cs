using System.Text.RegularExpressions;
using Emulator.Labs.Keys;
using Emulator.Model;

namespace Emulator.Labs.Import;

/// <summary>What nodes, edges and demands have in common: names, a status, and values that nothing reads.</summary>
internal static partial class Cells
{
    private const int MostNamed = 8;

    public static string? Name(Cell? cell, Problems problems)
    {
        // A label that was drawn on several lines.
        var text = string.Join(
            ' ',
            cell?.Text.Split(['\n', '\t'], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries) ?? []
        );
        if (cell is not null && !ValueKinds.Name.TryParse(text, out _))
        {
            problems.Error(
                cell.Line,
                $"'{cell.Key}' is too long, or holds control characters.",
                $"Write {ValueKinds.Name.Expects}."
            );
        }

        return cell is null ? null : text;
    }

    /// <summary>Names for a message: "A, B, C and 12 more".</summary>
    public static string Some(IEnumerable<string> names) => Plural.Some([.. names.Distinct()], MostNamed);

    /// <summary>A status that is neither up nor down stays unread, and so is named by <see cref="ReportUnread"/>.</summary>
    public static bool IsDown(Entry entry)
    {
        bool isDown = false;
        foreach (var key in Columns.Status.Concat(Columns.Outage))
        {
            var word = entry.Peek(key)?.Text ?? "";
            if (Up().IsMatch(word) || Down().IsMatch(word))
            {
                isDown |= Down().IsMatch(entry[key]?.Text ?? "") != Columns.Outage.Contains(key);
            }
        }

        return isDown;
    }

    /// <param name="things">Whose values they are: "links".</param>
    public static void ReportUnread(IEnumerable<Entry> entries, string things, Problems problems)
    {
        var unread = entries
            .SelectMany(entry => entry.Unread)
            .Where(cell => !OnlyDescribes().IsMatch(cell.Name))
            .DistinctBy(cell => cell.Name)
            .ToList();
        if (unread is [var first, ..])
        {
            problems.LeaveOut(
                first.Cell.Line,
                $"These columns or attributes of {things} are not used: {string.Join(", ", unread.Take(50).Select(each => each.Cell.Key))}.",
                $"{ColumnMap.Flag} MEANING=NAME gives one a meaning."
            );
        }
    }

    [GeneratedRegex("^(up|active|enabled?|on|ok|true|yes|1|connected|in[ _-]?service)$", RegexOptions.IgnoreCase)]
    private static partial Regex Up();

    [GeneratedRegex(
        @"^((admin\w*[ _-]?)?down|inactive|disabled?|off(line)?|false|no|0|shut(down)?|failed|planned|decommissioned)$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Down();

    /// <summary>Labels, looks and other tools' results; and the Topology Zoo's words for a speed that it also gives as a number.</summary>
    [GeneratedRegex(
        $"^({Columns.Ignored}|id$|key$|graphics|ecmp|linkspeed|linktype$)|label|colou?r|note|description|comment|style|width$(?<!bandwidth)|font|index$|interface$"
    )]
    private static partial Regex OnlyDescribes();
}
