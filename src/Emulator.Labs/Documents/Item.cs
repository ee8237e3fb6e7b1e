namespace Emulator.Labs.Documents;

/// <summary>
/// A node of a YAML document. Scalars stay text, so that routers called <c>NO</c> or <c>1</c> keep their names.
/// </summary>
internal abstract record Item(int Line);

internal sealed record Scalar(int Line, string Text, bool Quoted = false) : Item(Line)
{
    public bool IsEmpty => !Quoted && Text is "" or "~" or "null";
}

internal sealed record ListItem(int Line, IReadOnlyList<Item> Items) : Item(Line);

internal sealed record MapItem(int Line, IReadOnlyList<(Scalar Key, Item Value)> Entries) : Item(Line);
