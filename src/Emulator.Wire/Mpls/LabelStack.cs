namespace Emulator.Wire.Mpls;

/// <summary>Whole label stacks, for diagnostics. Forwarding reads one <see cref="LabelEntry"/> at a time.</summary>
internal static class LabelStack
{
    /// <summary>The bytes from the start of a labelled packet to the end of its bottom entry.</summary>
    public static int Length(ReadOnlySpan<byte> labelled)
    {
        var length = LabelEntry.Length;
        while (!LabelEntry.Read(labelled[(length - LabelEntry.Length)..]).Bottom)
        {
            length += LabelEntry.Length;
        }

        return length;
    }

    public static LabelEntry[] Read(ReadOnlySpan<byte> stack)
    {
        var entries = new LabelEntry[(stack.Length + LabelEntry.Length - 1) / LabelEntry.Length];
        for (var i = 0; i < entries.Length; i++)
        {
            entries[i] = LabelEntry.Read(stack[(i * LabelEntry.Length)..]);
        }

        return entries;
    }

    public static void Write(ref WireWriter writer, scoped ReadOnlySpan<LabelEntry> entries)
    {
        Span<byte> word = stackalloc byte[LabelEntry.Length];
        foreach (var entry in entries)
        {
            entry.Write(word);
            writer.Bytes(word);
        }
    }
}
