using System.Text.RegularExpressions;
using Emulator.Model;

namespace Emulator.Labs.Import.Syntax;

/// <summary>Junos's two forms, braces and <c>set</c> commands. Both give the same active statements, one for each value of a list.</summary>
internal sealed partial class JunosSyntax(Problems file)
{
    private readonly List<Statement> statements = [];
    private readonly Stack<(Statement Statement, bool IsActive)> blocks = [];
    private readonly Stack<Statement> edited = [];
    private readonly List<string[]> deactivated = [];
    private readonly List<string> words = [];
    private int firstLine;

    public static List<Statement> Parse(string text, Problems file) => new JunosSyntax(file).Read(text);

    private List<Statement> Read(string text)
    {
        var line = 1;
        for (var match = Token().Match(text); match.Success; match = match.NextMatch())
        {
            Limits.CheckSoFar(statements.Count + words.Count, Limits.Statements, "statements", line, file);
            var token = match.Value;
            switch (token)
            {
                case "\n" when blocks.Count == 0:
                    Command();
                    break;
                case "\n" when words.Count > 0 && (!words.Contains("[") || words.Contains("]")):
                    throw file.Fatal(
                        firstLine,
                        "This statement does not end.",
                        "End it with ; or {, and check that the file is whole."
                    );
                case "{" when words.Count > 0:
                    Limits.CheckDepth(blocks.Count, line, file);
                    var isActive = IsActive();
                    blocks.Push((new Statement(file, firstLine, Parent(), Values(words)), isActive));
                    statements.AddRange(isActive ? [blocks.Peek().Statement] : []);
                    words.Clear();
                    break;
                case "{":
                    throw file.Fatal(line, "This { follows no statement.", "Put it on the line of its statement.");
                case ";"
                    when blocks.Count == 0 && words is [var verb, ..] && verb.Equals("set", StringComparison.OrdinalIgnoreCase):
                    Command();
                    break;
                case ";" or "}":
                    if (words.Count > 0 && IsActive())
                    {
                        Add(words);
                    }

                    words.Clear();
                    if (token == "}" && !blocks.TryPop(out _))
                    {
                        throw file.Fatal(line, "This } closes nothing.", "Check the braces above it.");
                    }

                    break;
                case "\"":
                    throw file.Fatal(line, "A quotation mark here is never closed.", "Close it, or remove it.");
                case "/*":
                    throw file.Fatal(line, "This comment never ends.", "Close it with */.");
                case not ("\n" or ['#', ..] or ['/', '*', ..] or ['{', ..]):
                    firstLine = words.Count == 0 ? line : firstLine;
                    words.Add(token);
                    break;
            }

            line += token.AsSpan().Count('\n');
        }

        if (blocks.TryPeek(out var unclosed))
        {
            throw file.Fatal(unclosed.Statement.Line, "This { is never closed.", "Check that the file is whole.");
        }

        Command();
        return statements.FindAll(statement => !deactivated.Exists(prefix => statement.StartsWith(prefix)));
    }

    private static IEnumerable<string> Values(IEnumerable<string> words) =>
        words
            .SkipWhile(word => word.ToLowerInvariant() is "inactive:" or "protect:" or "replace:")
            .Select(word => word is ['"', .., '"'] ? word[1..^1] : word);

    private bool IsActive() =>
        !words.Contains("inactive:", StringComparer.OrdinalIgnoreCase) && (!blocks.TryPeek(out var block) || block.IsActive);

    private Statement? Parent() =>
        blocks.TryPeek(out var block) ? block.Statement
        : edited.TryPeek(out var level) ? level
        : null;

    private void Add(List<string> statement)
    {
        var path = statement.TakeWhile(word => word != "[").ToList();
        var list = statement.Skip(path.Count + 1).TakeWhile(word => word != "]").ToList();
        statements.AddRange(
            (list.Count == 0 ? [path] : list.Select(value => path.Append(value))).Select(own => new Statement(
                file,
                firstLine,
                Parent(),
                Values(own)
            ))
        );
    }

    /// <summary>A line outside all braces. What is no command, such as a banner, is skipped.</summary>
    private void Command()
    {
        var rest = words.Skip(1).ToList();
        var path = new Lazy<Statement>(() => new Statement(file, firstLine, Parent(), Values(rest)));
        switch (words.FirstOrDefault()?.ToLowerInvariant())
        {
            case "set" when rest.Count > 0:
                Add(rest);
                break;
            case "delete":
                statements.RemoveAll(statement => statement.StartsWith(path.Value.Words));
                break;
            case "deactivate" when rest.Count > 0:
                deactivated.Add(path.Value.Words);
                break;
            case "activate":
                deactivated.RemoveAll(prefix => prefix.SequenceEqual(path.Value.Words));
                break;
            case "edit" when rest.Count > 0:
                Limits.CheckDepth(edited.Count, firstLine, file);
                edited.Push(path.Value);
                break;
            case "exit" or "up":
                edited.TryPop(out _);
                break;
            case "top":
                edited.Clear();
                break;
            case "[" when rest is ["edit", .. var level, "]"]:
                edited.Clear();
                if (level.Count > 0)
                {
                    edited.Push(new Statement(file, firstLine, null, level));
                }

                break;
        }

        words.Clear();
    }

    /// <summary>Line ends, comments, the marks such as {master} that a prompt brings, strings, wildcards, punctuation and words.</summary>
    [GeneratedRegex(
        """\n|#.*|/\*(?s:.*?\*/)?|\{(?:master|backup|primary|secondary)[:\w]*\}|"(?:[^"\\]|\\.)*"|<[^\s>]{0,99}>|[{};\[\]"]|[^\s{};\[\]"]+"""
    )]
    private static partial Regex Token();
}
