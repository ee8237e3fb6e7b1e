using System.Net;
using System.Text.RegularExpressions;
using Emulator.Labs.Documents;
using Emulator.Model;

namespace Emulator.Labs.Import;

/// <summary>Parses GML, which is pairs of a key and a number, a string or a list of pairs. Keys may repeat.</summary>
internal sealed partial class GmlTree(string text, Problems problems)
{
    private Match token = Token().Match(text);
    private int line = 1;
    private int counted;
    private int size;

    public static bool Recognises(string text) => Signature().IsMatch(text);

    public MapItem Parse() => Pairs(depth: 0);

    private MapItem Pairs(int depth)
    {
        var opened = line;
        Limits.CheckDepth(depth, line, problems);
        List<(Scalar, Item)> pairs = [];
        for (var key = Next(); key != (depth == 0 ? null : "]"); key = Next())
        {
            Limits.CheckSoFar(++size, Limits.YamlNodes / 2, "values", line, problems);
            var name = new Scalar(
                line,
                key ?? throw problems.Fatal(opened, "This [ is never closed.", "Check that the file is whole.")
            );
            pairs.Add(
                (
                    name,
                    (key[0] is '[' or ']' or '"' ? null : Next()) switch
                    {
                        "[" => Pairs(depth + 1),
                        ['"', .. var inside, '"'] => new Scalar(line, WebUtility.HtmlDecode(inside), Quoted: true),
                        null or "]" or "\"" => throw problems.Fatal(
                            name.Line,
                            $"This is not valid GML, at '{key[..Math.Min(40, key.Length)]}'.",
                            "Write a key and then its value, and quote text that has spaces."
                        ),
                        var word => new Scalar(line, word),
                    }
                )
            );
        }

        return new MapItem(opened, pairs);
    }

    private string? Next()
    {
        while (token.ValueSpan.StartsWith('#'))
        {
            token = token.NextMatch();
        }

        if (!token.Success)
        {
            return null;
        }

        line = line + text.AsSpan(counted..token.Index).Count('\n');
        counted = token.Index;
        var value = token.Value;
        token = token.NextMatch();
        return value;
    }

    [GeneratedRegex("""#.*|"[^"]*"|[\[\]"]|[^\s\[\]"]+""")]
    private static partial Regex Token();

    [GeneratedRegex(@"^[ \t]*graph\s*\[", RegexOptions.Multiline | RegexOptions.IgnoreCase)]
    private static partial Regex Signature();
}
