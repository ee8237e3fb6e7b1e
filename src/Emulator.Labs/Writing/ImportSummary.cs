using Emulator.Model;

namespace Emulator.Labs.Writing;

/// <summary>The comment at the top of an imported lab: what was found, what was assumed, and what was left out.</summary>
internal static class ImportSummary
{
    private const int Width = 120;

    /// <param name="contents">As in "4 routers, 5 links, 1 tunnel".</param>
    public static string Of(Lab lab, string contents, string source, IReadOnlyList<Problem> warnings)
    {
        if (lab.Origin is null)
        {
            return "";
        }

        // Files are named from the source's folder, so that the lab is the same wherever it was imported.
        var whole = Path.TrimEndingDirectorySeparator(source);
        var folder = whole[..^Path.GetFileName(whole).Length];
        IEnumerable<string> lines =
        [
            .. Wrapped($"Imported from {Path.GetFileName(whole)}: {lab.Origin}.", "", "  "),
            $"Found: {contents}.",
            .. Section("Assumed:", warnings.Where(warning => !warning.LeavesOut)),
            .. Section("Left out:", warnings.Where(warning => warning.LeavesOut)),
        ];
        return string.Concat(lines.Select(line => $"# {line}\n"));

        IEnumerable<string> Section(string title, IEnumerable<Problem> problems) =>
            problems.SelectMany(problem => Wrapped(Text(problem), "  - ", "    ")).ToList() is [_, ..] items
                ? items.Prepend(title)
                : [];

        string Text(Problem problem) =>
            (
                problem.Source == source && problem.Line == 0
                    ? ""
                    : $"{Relative(problem.Source)}{(problem.Line > 0 ? $":{problem.Line}" : "")}: "
            )
            + problem.Cause
            + (problem.Elsewhere.Count > 0 ? $" Also at {string.Join(", ", problem.Elsewhere.Select(Relative))}." : "");

        string Relative(string path) => path.StartsWith(folder, StringComparison.Ordinal) ? path[folder.Length..] : path;
    }

    /// <summary>Whatever a name holds, the text stays inside the comment.</summary>
    private static IEnumerable<string> Wrapped(string text, string first, string hanging)
    {
        var line = first;
        var plain = string.Concat(text.Select(c => char.IsControl(c) || c is '\u2028' or '\u2029' or >= '\uFEFF' ? ' ' : c));
        foreach (var word in plain.Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            if (line.Length + word.Length > Width && line != first)
            {
                yield return line.TrimEnd();
                line = hanging;
            }

            line += $"{word} ";
        }

        yield return line.TrimEnd();
    }
}
