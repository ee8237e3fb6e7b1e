using System.Text.RegularExpressions;
using Emulator.Model;

namespace Emulator.Labs.Import;

/// <summary>SNDlib's native format. A demand is one tunnel, its value in Mbit/s.</summary>
internal static partial class SndlibNative
{
    public static FileGraph? TryRead(string text, Problems problems)
    {
        if (!Signature().IsMatch(text))
        {
            return null;
        }

        var graph = new FileGraph { Directions = Directions.Unstated };
        var section = "";
        var depth = 0;
        var opened = 0;
        foreach (var (index, line) in TextFile.Lines(text).Index())
        {
            Limits.Check(graph.Nodes.Count, graph.Edges.Count / 2, graph.Demands.Count, problems);
            var words = line.Split('#')[0]
                .Replace("(", " ( ")
                .Replace(")", " ) ")
                .Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
            if (depth == 0 && words is [var name, "(", ..])
            {
                section = name.ToUpperInvariant();
                opened = index + 1;
            }
            else if (depth == 1 && words is not ([] or [")"]))
            {
                Read(graph, section, words, new Entry(index + 1), problems);
            }

            depth = Math.Max(0, depth + words.Count(word => word == "(") - words.Count(word => word == ")"));
        }

        if (depth > 0)
        {
            problems.Error(opened, $"The {section} section is never closed.", "End it with ), and check that the file is whole.");
        }

        return graph;
    }

    private static void Read(FileGraph graph, string section, string[] words, Entry entry, Problems problems)
    {
        switch (section, words)
        {
            case ("NODES", [var name]):
                graph.Nodes.Add(entry.Add("id", name));
                break;
            case ("NODES", [var name, "(", var x, var y, ")"]):
                graph.Nodes.Add(entry.Add("id", name).Add("longitude", x).Add("latitude", y));
                break;
            case ("LINKS", [_, "(", var a, var b, ")", var installed, .. var rest]):
                entry.Add(
                    SndlibModules.Key,
                    string.Join(' ', rest.SkipWhile(word => word != "(").Skip(1).TakeWhile(word => word != ")"))
                );
                graph.Edges.Add(entry.Add("source", a).Add("target", b).Add("installed (Mbit/s)", installed));
                break;
            case ("DEMANDS", [_, "(", var a, var b, ")", _, var value, ..]):
                graph.Demands.Add(entry.Add("source", a).Add("target", b).Add("demand (Mbit/s)", value));
                break;
            case ("NODES", _):
                problems.Error(entry.Line, "This is not a node.", "Write: name ( longitude latitude )");
                break;
            case ("LINKS", _):
                problems.Error(entry.Line, "This is not a link.", "Write: id ( source target ) capacity …");
                break;
            case ("DEMANDS", _):
                problems.Error(entry.Line, "This is not a demand.", "Write: id ( source target ) unit value …");
                break;
        }
    }

    [GeneratedRegex(@"^[ \t]*(\?SNDlib|NODES[ \t]*\([ \t]*$)", RegexOptions.Multiline | RegexOptions.IgnoreCase)]
    private static partial Regex Signature();
}
