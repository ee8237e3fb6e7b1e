using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Emulator.Tests.Support;

namespace Emulator.Tests.Stored;

/// <summary>
/// What commit 1e24d0c offered, as lists of facts in Fixtures/Released. A fact may never disappear; new ones are free. A list
/// has one fact a line, under a heading that names the cases in which it holds.
/// </summary>
internal static partial class Release
{
    public const string Folder = "tests/Emulator.Tests/Fixtures/Released";

    private const string Separator = " | ";
    private static readonly Lock Files = new();

    public static string PathOf(string name) => Path.Combine(Needs.Repository, Folder, name);

    public static bool Lists(string list, string name) => Read(list).Exists(each => each.Case == name);

    /// <summary>Asserts that the recorded facts still hold. Under <see cref="Shell.Recorded"/> it records them.</summary>
    public static void Keeps(string list, string name, IEnumerable<string> facts)
    {
        var present = facts.ToHashSet();
        lock (Files)
        {
            var recorded = Read(list);
            if (Shell.Recorded is not null)
            {
                Write(list, [.. recorded.Where(each => each.Case != name), .. present.Select(fact => (name, fact))]);
                return;
            }

            var promised = recorded.Where(each => each.Case == name).Select(each => each.Fact).ToList();
            Assert.True(promised.Count > 0, $"{list} has nothing for '{name}'.");
            var gone = promised.Except(present.SelectMany(WithParents)).ToList();
            Assert.True(gone.Count == 0, $"'{name}' no longer has what {list} promises:\n{string.Join('\n', gone)}");
        }
    }

    /// <summary>Each field's path, with its type unless it is null.</summary>
    public static IEnumerable<string> Fields(string json) => Fields(JsonNode.Parse(json), "");

    /// <summary>Each metric's name with its type, and each series' name with the names of its labels.</summary>
    public static IEnumerable<string> Metrics(string exposition) =>
        exposition
            .Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Where(line => !line.StartsWith("# HELP", StringComparison.Ordinal))
            .SelectMany(line =>
                line.StartsWith("# TYPE ", StringComparison.Ordinal)
                    ? [line["# TYPE ".Length..]]
                    : Label().Matches(line).Select(label => $"{line[..line.IndexOf('{')]} by {label.Groups[1]}")
            );

    private static IEnumerable<string> Fields(JsonNode? node, string path) =>
        node switch
        {
            JsonObject { Count: > 0 } map => map.SelectMany(field =>
                Fields(field.Value, $"{path}.{(field.Key.All(char.IsAsciiDigit) ? "*" : field.Key)}")
            ),
            JsonArray { Count: > 0 } list => list.SelectMany(item => Fields(item, path + "[]")),
            JsonValue value => [$"{path}: {TypeOf(value)}"],
            _ => [path],
        };

    private static string TypeOf(JsonValue value) =>
        value.GetValueKind() switch
        {
            JsonValueKind.String => "string",
            JsonValueKind.Number => "number",
            _ => "boolean",
        };

    /// <summary>A field that was null or empty is kept by one that now has a value.</summary>
    private static IEnumerable<string> WithParents(string fact) =>
        fact.StartsWith('.')
            ? fact.Index().Where(each => each.Item is '.' or '[' or ':').Select(each => fact[..each.Index]).Append(fact)
            : [fact];

    private static List<(string Case, string Fact)> Read(string list)
    {
        List<(string, string)> facts = [];
        string[] cases = [];
        foreach (var line in File.Exists(PathOf(list)) ? File.ReadLines(PathOf(list)) : [])
        {
            if (line.StartsWith("# ", StringComparison.Ordinal))
            {
                cases = line[2..].Split(Separator);
            }
            else
            {
                facts.AddRange(cases.Select(name => (name, line)));
            }
        }

        return facts;
    }

    private static void Write(string list, List<(string Case, string Fact)> facts) =>
        File.WriteAllLines(
            PathOf(list),
            facts
                .GroupBy(each => each.Fact, each => each.Case)
                .GroupBy(fact => string.Join(Separator, fact.Order(StringComparer.Ordinal)), fact => fact.Key)
                .OrderBy(section => section.Key, StringComparer.Ordinal)
                .SelectMany(section => section.Order(StringComparer.Ordinal).Prepend($"# {section.Key}"))
        );

    [GeneratedRegex("""[{,](\w+)="(?:[^"\\]|\\.)*["]""")]
    private static partial Regex Label();
}
