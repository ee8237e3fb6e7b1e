using Emulator.Router.Runtime;
using Emulator.Wire.Ospf;

namespace Emulator.Router.Ospf;

/// <summary>
/// An LSA as the database holds it. Its age follows from the time of installation, so nothing ticks.
/// </summary>
/// <param name="age">At installation. The bytes may be shared with other routers, and so say nothing of it.</param>
internal readonly struct StoredLsa(Lsa lsa, TimeSpan installedAt, ushort age = 0)
{
    public const ushort MaxAge = 3600;

    /// <summary>RFC 1793: a router may set this bit on top of the age.</summary>
    private const int DoNotAge = 0x8000;
    private const int MaxAgeDiff = 900;

    public Lsa Lsa => lsa;

    public LsaKey Key => lsa.Header.Key;

    public TimeSpan InstalledAt => installedAt;

    public ushort AgeAtInstallation => age;

    /// <summary>A small number for its key, by which the neighbours' lists find it without hashing.</summary>
    public int Slot { get; init; }

    /// <summary>Whether it came within MinLSArrival of the instance that it replaced.</summary>
    public bool FollowsClosely { get; init; }

    /// <summary>Whether it is on its way out of the area, and so no longer counts.</summary>
    public bool IsFlushed => (age & ~DoNotAge) >= MaxAge;

    public ushort Age(TimeSpan now) =>
        (ushort)Math.Min(MaxAge, (age & ~DoNotAge) + ((now - installedAt).Ticks / TimeSpan.TicksPerSecond));

    public LsaHeader Header(TimeSpan now) => lsa.Header with { Age = Age(now) };

    /// <summary>The body. Null when the LSA is flushed, or of no form that we can read: it is flooded all the same.</summary>
    public T? Read<T>(Func<ReadOnlySpan<byte>, T?> decode, Counters counters)
        where T : class
    {
        var content = IsFlushed ? null : lsa.Read(decode);
        if (content is null && !IsFlushed)
        {
            counters.Drop(DropReason.Malformed);
        }

        return content;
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

        var ageA = Math.Min(a.Age & ~DoNotAge, MaxAge);
        var ageB = Math.Min(b.Age & ~DoNotAge, MaxAge);
        if ((ageA == MaxAge) != (ageB == MaxAge))
        {
            return ageA - ageB;
        }

        return Math.Abs(ageA - ageB) > MaxAgeDiff ? ageB - ageA : 0;
    }
}
