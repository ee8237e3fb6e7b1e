using System.Text.RegularExpressions;

namespace Emulator.Labs.Import.Syntax;

/// <summary>The groups of Junos and IOS XR: statements, perhaps with patterns for names, that other statements inherit.</summary>
/// <param name="patternOf">The regular expression that a word stands for; null for a plain word.</param>
internal sealed class ConfigurationGroups(string define, string apply, string except, Func<string, string?> patternOf)
{
    public static ConfigurationGroups Junos { get; } = new("groups", "apply-groups", "apply-groups-except", Wildcard);

    public static ConfigurationGroups IosXr { get; } =
        new("group", "apply-group", "exclude-group", word => word is ['\'', .. var pattern, '\''] ? pattern : null);

    /// <summary>What is inherited comes first, and the weakest group before the others, because a later statement overrides.</summary>
    public List<Statement> Expand(List<Statement> statements)
    {
        var groups = statements
            .Where(each => each.Words.Length > 2 && each.Words[0] == define && !each.HasChildren)
            .ToLookup(each => each.Words[1]);
        var own = statements.FindAll(each => each.Words.FirstOrDefault() != define);
        var applied = Uses(own, apply).FindAll(use => groups.Contains(use.Group));
        var excepted = Uses(own, except);
        if (applied.Count == 0)
        {
            return own;
        }

        var root = new Level("");
        foreach (var statement in own)
        {
            _ = statement
                .Written.TakeWhile((_, i) => statement.Words[i] != apply && statement.Words[i] != except)
                .Aggregate(root, (level, word) => level.Add(word));
        }

        var inherited =
            from use in Enumerable.Reverse(applied).OrderBy(use => use.Where.Length)
            from member in groups[use.Group]
            from path in Paths(member, 2, root)
            let statement = new Statement(member.File, member.Line, null, path)
            where
                statement.StartsWith(use.Where)
                && !excepted.Exists(other => other.Group == use.Group && statement.StartsWith(other.Where))
            select statement;
        return
        [
            .. inherited.AtMost(Limits.Statements, "inherited statements", own[0].File),
            .. own.Except(applied.Concat(excepted).Select(use => use.Statement)),
        ];
    }

    private static string? Wildcard(string word) =>
        word is ['<', .. var wildcard, '>']
            ? Regex.Escape(wildcard).Replace(@"\*", ".*").Replace(@"\?", ".").Replace(@"\[!", "[^").Replace(@"\[", "[")
            : null;

    private static List<(Statement Statement, string[] Where, string Group)> Uses(List<Statement> statements, string keyword) =>
        [
            .. from statement in statements
            let at = Array.IndexOf(statement.Words, keyword)
            where at >= 0
            from name in statement.Words[(at + 1)..]
            select (statement, statement.Words[..at], name),
        ];

    private static bool Matches(Statement member, string pattern, string name)
    {
        try
        {
            return pattern == ".*"
                || Regex.IsMatch(name, $"^(?:{pattern})$", RegexOptions.IgnoreCase | RegexOptions.NonBacktracking);
        }
        catch (Exception error) when (error is RegexParseException or NotSupportedException)
        {
            return member.Refuse(false, "a simple pattern for names");
        }
    }

    /// <summary>A pattern stands for the names that the configuration itself has at that place.</summary>
    private IEnumerable<IEnumerable<string>> Paths(Statement member, int index, Level? level)
    {
        if (index == member.Written.Length)
        {
            return
            [
                [],
            ];
        }

        var word = member.Written[index];
        IEnumerable<(string Word, Level? Level)> choices = patternOf(word) is { } pattern
            ? level
                ?.Below.Values.Where(below => Matches(member, pattern, below.Word))
                .Select(below => (below.Word, (Level?)below))
                ?? []
            : [(word, level?.Below.GetValueOrDefault(word))];
        return choices.SelectMany(choice => Paths(member, index + 1, choice.Level).Select(rest => rest.Prepend(choice.Word)));
    }

    private sealed record Level(string Word)
    {
        public Dictionary<string, Level> Below { get; } = new(StringComparer.OrdinalIgnoreCase);

        public Level Add(string word) => Below.TryGetValue(word, out var known) ? known : Below[word] = new Level(word);
    }
}
