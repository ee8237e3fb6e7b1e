namespace Emulator.Labs.Keys;

/// <summary>
/// One value of a <typeparamref name="T"/>, under its dotted key. The reader, the writer,
/// <c>--set</c> and the docs all follow from it.
/// </summary>
/// <param name="With">A copy that has the value given; null when the text is not one.</param>
internal sealed record Setting<T>(
    string Key,
    string Summary,
    string Expects,
    IReadOnlyList<string> Words,
    Func<T, string> Get,
    Func<T, string, T?> With
)
    where T : class
{
    /// <summary>Whether a file may give it as a list, in place of items between commas.</summary>
    public bool IsList { get; init; }

    public Setting<TOuter> Within<TOuter>(Func<TOuter, T> get, Func<TOuter, T, TOuter> with)
        where TOuter : class =>
        new(
            Key,
            Summary,
            Expects,
            Words,
            outer => Get(get(outer)),
            (outer, text) => With(get(outer), text) is { } inner ? with(outer, inner) : null
        )
        {
            IsList = IsList,
        };
}

/// <summary>Declares the settings of one record inside a <typeparamref name="TOuter"/>.</summary>
/// <param name="prefix">The section's key and a dot; empty at the top.</param>
internal sealed class Section<TOuter, T>(string prefix, Func<TOuter, T> get, Func<TOuter, T, TOuter> with)
    where TOuter : class
    where T : class
{
    public Setting<TOuter> Key<TValue>(
        string key,
        ValueKind<TValue> kind,
        Func<T, TValue> read,
        Func<T, TValue, T> write,
        string summary
    ) =>
        new Setting<T>(
            prefix + key,
            summary,
            kind.Expects,
            kind.Words,
            section => kind.Format(read(section)),
            (section, text) => kind.TryParse(text, out var value) ? write(section, value) : null
        ).Within(get, with);

    /// <summary>A key that takes several items. </summary>
    public Setting<TOuter> List<TItem>(
        string key,
        ValueKind<TItem> kind,
        Func<T, IReadOnlyList<TItem>> read,
        Func<T, IReadOnlyList<TItem>, T> write,
        string summary,
        bool mayBeEmpty = false
    )
    {
        const int mostItems = 100;

        ValueKind<IReadOnlyList<TItem>> list = new($"up to {mostItems} items between commas, each {kind.Expects}", Parse, items =>
            string.Join(", ", items.Select(kind.Format))
        );
        return Key(key, list, read, write, summary) with { IsList = true };

        bool Parse(string text, out IReadOnlyList<TItem> items)
        {
            var parts = text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
            items = [.. parts.SelectMany(part => kind.TryParse(part, out var item) ? [item] : Array.Empty<TItem>())];
            return items.Count == parts.Length && items.Count <= mostItems && (items.Count > 0 || mayBeEmpty);
        }
    }
}
