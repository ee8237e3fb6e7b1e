namespace Emulator.Router.Rsvp;

/// <summary>Takes each sequence number once, and allows for some reordering (RFC 2747, 4.2).</summary>
internal sealed class ReplayWindow
{
    private const int Size = 64;

    private ulong highest;

    /// <summary>Bit n: whether <c>highest - n</c> has been seen.</summary>
    private ulong seen;

    public bool Admit(ulong sequence)
    {
        if (sequence > highest)
        {
            seen = sequence - highest < Size ? seen << (int)(sequence - highest) : 0;
            highest = sequence;
        }

        var bit = highest - sequence < Size ? 1UL << (int)(highest - sequence) : 0;
        var isFresh = (bit & ~seen) != 0;
        seen |= bit;
        return isFresh;
    }
}
