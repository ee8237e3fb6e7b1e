namespace Emulator.Router.Lsps;

/// <summary>Hands out 16-bit identifiers in rotation, so that late news of an old LSP is not taken for a new one's.</summary>
/// <param name="first">The lowest identifier. The highest is 65535.</param>
internal sealed class IdPool(ushort first)
{
    private readonly Dictionary<ushort, int> holders = [];

    /// <summary>The identifier that was handed out last.</summary>
    public ushort Last { get; set; }

    /// <summary>An identifier that nobody holds, as long as there is one.</summary>
    public ushort Next()
    {
        for (var tried = first; ; tried++)
        {
            Last = Last < first || Last == ushort.MaxValue ? first : (ushort)(Last + 1);
            if (!holders.ContainsKey(Last) || tried == ushort.MaxValue)
            {
                return Last;
            }
        }
    }

    public void Hold(ushort id) => holders[id] = holders.GetValueOrDefault(id) + 1;

    public void Release(ushort id)
    {
        if (--holders[id] == 0)
        {
            holders.Remove(id);
        }
    }
}
