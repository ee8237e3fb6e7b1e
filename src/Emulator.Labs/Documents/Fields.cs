using Emulator.Labs.Keys;
using Emulator.Model;

namespace Emulator.Labs.Documents;

/// <summary>
/// Reads a map by key. The keys that were asked for are the known ones: <see cref="RefuseOthers"/> reports the rest.
/// </summary>
internal sealed class Fields
{
    private readonly OrderedDictionary<string, (Scalar Key, Item Value)> entries = [];
    private readonly List<string> asked = [];
    private readonly string subject;

    /// <param name="subject">What the map describes, to begin a sentence: "A link".</param>
    public Fields(Item? item, string subject, Problems problems)
    {
        this.subject = subject;
        Problems = problems;
        Line = item?.Line ?? 0;
        IsMap = item is MapItem;
        if (item is ListItem or Scalar { IsEmpty: false })
        {
            problems.Error(item.Line, $"{subject} must be a map.", "Write it as {key: value, …}.");
        }

        foreach (var entry in (item as MapItem)?.Entries ?? [])
        {
            if (!entries.TryAdd(Normal(entry.Key.Text), entry))
            {
                var first = entries[Normal(entry.Key.Text)].Key.Line;
                problems.Error(entry.Key.Line, $"'{entry.Key.Text}' is given twice, first on line {first}.", "Keep one.");
            }
        }
    }

    public Problems Problems { get; }

    public int Line { get; }

    private bool IsMap { get; }

    /// <summary>Null when the key is absent or has no value.</summary>
    public Item? this[string key]
    {
        get
        {
            asked.Add(key);
            return entries.TryGetValue(key, out var entry) && entry.Value is not Scalar { IsEmpty: true } ? entry.Value : null;
        }
    }

    /// <summary>Keys match in any letter case, and with _ or a space for -.</summary>
    public static string Normal(string key) => key.Trim().ToLowerInvariant().Replace('_', '-').Replace(' ', '-');

    public Item? Require(string key, string example)
    {
        if (this[key] is null && IsMap)
        {
            Problems.Error(Line, $"{subject} needs '{key}'.", $"Add {key}: {example}");
        }

        return this[key];
    }

    public T? Get<T>(string key, ValueKind<T> kind)
        where T : struct => Read(this[key], key, kind, Problems, out var value) ? value : null;

    /// <summary>A name or other free text.</summary>
    public string? Text(string key) => Read(this[key], key, ValueKinds.Name, Problems, out var value) ? value : null;

    /// <summary>A list, or one value in place of a list of one.</summary>
    public IReadOnlyList<Item> List(string key) =>
        this[key] switch
        {
            null => [],
            ListItem list => list.Items,
            var single => [single],
        };

    /// <summary>A list of names, each once.</summary>
    public string[] Names(string key) =>
        [
            .. List(key)
                .Select(item => Read(item, key, ValueKinds.Name, Problems, out var name) ? name : null)
                .OfType<string>()
                .Distinct(),
        ];

    public void RefuseOthers()
    {
        foreach (var (key, entry) in entries.Where(entry => !asked.Contains(entry.Key)))
        {
            Problems.Error(entry.Key.Line, $"{subject} has no key '{entry.Key.Text}'.", Spelling.Suggest(key, asked));
        }
    }

    /// <summary>False when the item is absent, or bad and reported.</summary>
    public static bool Read<T>(Item? item, string key, ValueKind<T> kind, Problems problems, out T value)
    {
        value = default!;
        if (item is Scalar scalar && kind.TryParse(scalar.Text, out value))
        {
            return true;
        }

        if (item is not null)
        {
            var found = item switch
            {
                Scalar s => $"'{s.Text[..Math.Min(60, s.Text.Length)]}'",
                ListItem => "a list",
                _ => "a map",
            };
            problems.Error(item.Line, $"'{key}' cannot be {found}.", $"Write {kind.Expects}.");
        }

        return false;
    }
}
