using Emulator.Model;

namespace Emulator.Labs.Import.Syntax;

/// <summary>The syntax of IOS, IOS XR and FRRouting: a statement a line, indented under the one that opened its mode.</summary>
internal sealed class IndentedSyntax
{
    /// <summary>The keywords that people shorten when they type, each with its shortest form.</summary>
    private static readonly Dictionary<string, string> Abbreviations = (
        from marked in "int.erface add.ress shut.down host.name netw.ork pass.ive-interface band.width traf.fic-eng tun.nel dest.ination unn.umbered desc.ription pri.ority dyn.amic ex.it".Split(
            ' '
        )
        let keyword = marked.Replace(".", "")
        from length in Enumerable.Range(marked.IndexOf('.'), keyword.Length - marked.IndexOf('.'))
        where keyword[..length] is not ("pass" or "passive" or "traffic" or "host")
        select (keyword[..length], keyword)
    ).ToDictionary();

    private readonly List<Statement> statements = [];
    private readonly Stack<(int Indent, Statement Statement)> open = [];
    private readonly Problems file;
    private readonly bool hasFewModes;

    /// <summary>A mode that was opened and has no indented line yet, so that the lines below it are taken as typed into it.</summary>
    private Statement? typedInto;

    private IndentedSyntax(Problems file, bool hasFewModes)
    {
        this.file = file;
        this.hasFewModes = hasFewModes;
    }

    /// <param name="hasFewModes">True where the modes that we read do not nest, so that they can be told without indentation.</param>
    public static List<Statement> Parse(string text, Problems file, bool hasFewModes)
    {
        var syntax = new IndentedSyntax(file, hasFewModes);
        var lines = text.Split('\n');
        for (var i = 0; i < lines.Length; i++)
        {
            var words = lines[i].Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
            if (words is [var first, _, var delimiter, ..] && SpellOut(first.ToLowerInvariant()) == "banner")
            {
                i = delimiter.ToLowerInvariant() is "file" or "line" or "default" ? i : EndOfBanner(lines, i, delimiter, file);
            }
            else if (words is ["!"])
            {
                syntax.typedInto = null;
            }
            else if (words.TakeWhile(word => word[0] is not ('!' or '#')).ToArray() is [_, ..] command)
            {
                syntax.Add(i + 1, lines[i].TakeWhile(char.IsWhiteSpace).Count(), command);
            }
        }

        return syntax.statements;
    }

    private static string SpellOut(string word) => Abbreviations.GetValueOrDefault(word, word);

    /// <summary>A banner runs to the next copy of its first character. Routers print Ctrl-C as ^C.</summary>
    private static int EndOfBanner(string[] lines, int first, string word, Problems file)
    {
        var delimiter = word.StartsWith("^C", StringComparison.OrdinalIgnoreCase) ? word[..2] : word[..1];
        var kind = lines[first].Split((char[]?)null, 3, StringSplitOptions.RemoveEmptyEntries);
        if (kind[2][delimiter.Length..].Contains(delimiter, StringComparison.Ordinal))
        {
            return first;
        }

        return Array.FindIndex(lines, first + 1, line => line.Contains(delimiter, StringComparison.Ordinal)) is >= 0 and var last
            ? last
            : throw file.Fatal(
                first + 1,
                "This banner never ends.",
                "Close it with its first character, and check that the file is whole."
            );
    }

    private static bool OpensMode(string[] words) =>
        words is ["interface" or "router" or "bfd-template", _, ..] or ["ip", "explicit-path", ..];

    private static bool IsGlobal(string[] words) =>
        words
            is ["hostname" or "line" or "route-map" or "policy-map" or "class-map" or "end" or "key" or "segment-routing", ..]
                or ["bfd"]
                or ["vrf", "definition", ..]
                or ["ip", "vrf", _]
                or ["mpls", "ldp"]
                or ["mpls", "traffic-eng", "auto-tunnel" or "path-selection" or "lsp", ..];

    private void Add(int line, int indent, string[] written)
    {
        Limits.CheckSoFar(statements.Count, Limits.Statements, "statements", line, file);
        var words = Array.ConvertAll(written, word => SpellOut(word.ToLowerInvariant()));
        if (words is ["exit" or "root" or "commit" or "quit"] || words[0].StartsWith("exit-", StringComparison.Ordinal))
        {
            typedInto = words[0] == "exit" ? null : typedInto;
            return;
        }

        while (open.TryPeek(out var top) && top.Indent >= indent)
        {
            open.Pop();
        }

        var parent = open.TryPeek(out var above) ? above.Statement : null;
        if (
            hasFewModes
            && OpensMode(words)
            && parent?.Section.Own is { } section
            && (OpensMode(section) || section[0] == "hostname")
        )
        {
            parent = null;
            open.Clear();
        }

        if (parent is null && typedInto is { } mode && !OpensMode(words) && !IsGlobal(words))
        {
            statements.Add(new Statement(file, line, mode, written, SpellOut));
            return;
        }

        Limits.CheckDepth(open.Count, line, file);
        var statement = words is ["interface", _, ..] ? AddInterface(line, parent, written) : AddPlain(line, parent, written);
        open.Push((indent, statement));
        typedInto = hasFewModes && parent is null && OpensMode(words) ? statement : null;
    }

    private Statement AddPlain(int line, Statement? parent, string[] written)
    {
        statements.Add(new Statement(file, line, parent, written, SpellOut));
        return statements[^1];
    }

    /// <summary>A name may have a space before its number. What follows the name, as <c>l2transport</c> does, is a statement of its own.</summary>
    private Statement AddInterface(int line, Statement? parent, string[] written)
    {
        var isSplit = written is [_, [.., not (>= '0' and <= '9')], [>= '0' and <= '9', ..], ..];
        var header = AddPlain(line, parent, [written[0], isSplit ? written[1] + written[2] : written[1]]);
        if (written[(isSplit ? 3 : 2)..] is [_, ..] rest)
        {
            var qualifier = AddPlain(line, header, rest);
            return header.Own[1] == "preconfigure" ? qualifier : header;
        }

        return header;
    }
}
