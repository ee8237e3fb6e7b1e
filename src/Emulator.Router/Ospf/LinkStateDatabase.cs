using Emulator.Router.Runtime;
using Emulator.Wire;
using Emulator.Wire.Ospf;

namespace Emulator.Router.Ospf;

/// <summary>An LSA as the database holds it. Its age follows from the time of installation, so nothing ticks.</summary>
internal sealed class StoredLsa(Lsa lsa, TimeSpan installedAt, bool flushed = false)
{
    public const ushort MaxAge = 3600;

    /// <summary>RFC 1793: a router may set this bit on top of the age.</summary>
    private const int DoNotAge = 0x8000;
    private const int MaxAgeDiff = 900;

    private object? content;
    private bool isDecoded;

    public Lsa Lsa => lsa;

    public LsaKey Key => lsa.Header.Key;

    /// <summary>Whether it is on its way out of the area, and so no longer counts.</summary>
    public bool IsFlushed { get; } = flushed || (lsa.Header.Age & ~DoNotAge) >= MaxAge;

    public ushort Age(TimeSpan now) =>
        IsFlushed ? MaxAge
            : (ushort)Math.Min(MaxAge, (lsa.Header.Age & ~DoNotAge) + ((now - installedAt).Ticks / TimeSpan.TicksPerSecond));

    public LsaHeader Header(TimeSpan now) => lsa.Header with { Age = Age(now) };

    /// <summary>
    /// The body, decoded at the first call. Null when the LSA is flushed or malformed: it is flooded all the same.
    /// </summary>
    public T? Read<T>(Func<ReadOnlySpan<byte>, T?> decode, Counters counters)
        where T : class
    {
        if (!isDecoded && !IsFlushed)
        {
            isDecoded = true;
            try
            {
                content = decode(lsa.Body);
            }
            catch (WireFormatException)
            {
                counters.Drop(DropReason.Malformed);
            }
        }

        return (T?)content;
    }

    /// <summary>RFC 2328, 13.1: positive when the first instance is the more recent, zero when they are the same.</summary>
    public static int Compare(in LsaHeader a, in LsaHeader b)
    {
        if (a.Sequence != b.Sequence)
        {
            return a.Sequence.CompareTo(b.Sequence);
        }

        if (a.Checksum != b.Checksum)
        {
            return a.Checksum.CompareTo(b.Checksum);
        }

        var (ageA, ageB) = (Math.Min(a.Age & ~DoNotAge, MaxAge), Math.Min(b.Age & ~DoNotAge, MaxAge));
        if ((ageA == MaxAge) != (ageB == MaxAge))
        {
            return ageA - ageB;
        }

        return Math.Abs(ageA - ageB) > MaxAgeDiff ? ageB - ageA : 0;
    }
}

/// <summary>The area's LSAs (RFC 2328, 12.2).</summary>
internal sealed class LinkStateDatabase
{
    private readonly Dictionary<LsaKey, StoredLsa> entries = [];

    /// <summary>Raised when an LSA says something new, or is flushed. A mere refresh does not raise it.</summary>
    public event Action<StoredLsa>? Changed;

    public Dictionary<LsaKey, StoredLsa>.ValueCollection All => entries.Values;

    public StoredLsa? Find(LsaKey key) => entries.GetValueOrDefault(key);

    /// <summary>RFC 2328, 13.2.</summary>
    public void Install(StoredLsa stored)
    {
        var old = Find(stored.Key);
        entries[stored.Key] = stored;
        if (old is null || old.IsFlushed != stored.IsFlushed || !old.Lsa.Body.SequenceEqual(stored.Lsa.Body))
        {
            Changed?.Invoke(stored);
        }
    }

    public void Remove(LsaKey key) => entries.Remove(key);
}
