using Emulator.Model;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Emulator.Labs.Documents;

/// <summary>Parses YAML, and so JSON too, into <see cref="Item"/>s that know their lines.</summary>
internal sealed class YamlTree
{
    private readonly Dictionary<AnchorName, (Item Item, long Size)> anchors = [];
    private readonly Parser parser;
    private readonly Problems problems;
    private long size;

    private YamlTree(string text, Problems problems)
    {
        parser = new Parser(new StringReader(text));
        this.problems = problems;
    }

    public static Item Parse(string text, Problems problems) => new YamlTree(text, problems).Read(text);

    /// <summary>A document that stands inside another file, all of whose values are blamed on one line of that.</summary>
    public static Item ParseWithin(string text, int line, Problems problems) =>
        new YamlTree(text, problems) { OnlyLine = line }.Read(text);

    private int? OnlyLine { get; init; }

    private Item Read(string text)
    {
        try
        {
            return Document();
        }
        catch (Exception error) when (error is YamlException or InvalidOperationException or EndOfStreamException)
        {
            var line = (int)((error as YamlException)?.Start.Line ?? parser.Current?.End.Line ?? 0);

            // The parser blames a tab on the value before it.
            if (error.Message.Contains(" tab", StringComparison.Ordinal) && TabIndented(text, line) is { } tab)
            {
                throw problems.Fatal(
                    OnlyLine ?? tab,
                    "This line is indented with a tab, which YAML forbids.",
                    "Indent with spaces."
                );
            }

            throw problems.Fatal(
                OnlyLine ?? line,
                $"This is not valid YAML: {error.Message.TrimEnd('.')}.",
                "Indent with spaces, close every [ and {, and quote text that holds : or #."
            );
        }
    }

    private static int? TabIndented(string text, int from)
    {
        var number = 0;
        foreach (var line in text.AsSpan().EnumerateLines())
        {
            if (++number >= from && line.TrimStart(' ') is ['\t', ..] && !line.IsWhiteSpace())
            {
                return number;
            }
        }

        return null;
    }

    private Item Document()
    {
        parser.Consume<StreamStart>();
        if (!parser.TryConsume<DocumentStart>(out _))
        {
            return new Scalar(1, "");
        }

        var root = Node(depth: 0);
        parser.Consume<DocumentEnd>();
        if (parser.TryConsume<DocumentStart>(out var second) && Node(depth: 0) is not Scalar { IsEmpty: true })
        {
            problems.Error((int)second.Start.Line, "A second YAML document begins here.", "Remove the ---, or split the file.");
        }

        return root;
    }

    private Item Node(int depth)
    {
        var start = parser.Consume<ParsingEvent>();
        var line = OnlyLine ?? (int)start.Start.Line;
        Limits.CheckSoFar(size, Limits.YamlNodes, "values", line, problems);
        Limits.CheckDepth(depth, line, problems);
        if (start is AnchorAlias alias)
        {
            return Expand(alias, line);
        }

        var before = size++;
        Item item = start switch
        {
            YamlDotNet.Core.Events.Scalar scalar => new Scalar(
                line,
                Composition.Of(scalar.Value),
                scalar.Style != ScalarStyle.Plain
            ),
            SequenceStart => List(line, depth),
            MappingStart => Map(line, depth),
            _ => throw new YamlException(start.Start, start.End, "a key or a value is missing"),
        };
        if (start is NodeEvent { Anchor.IsEmpty: false } anchored)
        {
            anchors[anchored.Anchor] = (item, size - before);
        }

        return item;
    }

    private Item Expand(AnchorAlias alias, int line)
    {
        if (!anchors.TryGetValue(alias.Value, out var target))
        {
            throw problems.Fatal(
                line,
                $"The alias *{alias.Value} has no anchor before it.",
                $"Define &{alias.Value}, or quote the text."
            );
        }

        size += target.Size;
        return size <= Limits.YamlNodes
            ? target.Item
            : throw problems.Fatal(line, $"The aliases expand to more than {Limits.YamlNodes:N0} values.", "Nest fewer of them.");
    }

    private ListItem List(int line, int depth)
    {
        List<Item> items = [];
        while (!parser.TryConsume<SequenceEnd>(out _))
        {
            items.Add(Node(depth + 1));
        }

        return new ListItem(line, items);
    }

    private MapItem Map(int line, int depth)
    {
        List<(Scalar Key, Item Value)> entries = [],
            merged = [];
        while (!parser.TryConsume<MappingEnd>(out _))
        {
            switch (Node(depth + 1), Node(depth + 1))
            {
                case (Scalar { Text: "<<", Quoted: false }, MapItem other):
                    merged.AddRange(other.Entries);
                    break;
                case (Scalar key, var value):
                    entries.Add((key, value));
                    break;
                case var (key, _):
                    problems.Error(key.Line, "A key here is a list or a map.", "Write a word before the colon.");
                    break;
            }
        }

        return new MapItem(line, [.. entries, .. merged.ExceptBy(entries.Select(e => e.Key.Text), e => e.Key.Text)]);
    }
}
