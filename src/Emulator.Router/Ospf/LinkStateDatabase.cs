using Emulator.Router.Runtime;
using Emulator.Wire.Ospf;

namespace Emulator.Router.Ospf;

/// <summary>The area's LSAs (RFC 2328, 12.2). They are listed in order of their keys.</summary>
internal sealed class LinkStateDatabase(LsaStore store)
{
    /// <summary>The entries grow a page at a time, so that none is ever copied.</summary>
    private const int PageLength = 256;

    private readonly List<Entry[]> pages = [];

    /// <summary>Raised when an LSA says something new, or is flushed. A mere refresh does not raise it.</summary>
    public event Action<StoredLsa>? Changed;

    public IEnumerable<StoredLsa> All => Where(static _ => true);

    public int Count { get; private set; }

    public int Routers { get; private set; }

    public StoredLsa? Find(LsaKey key) => store.SlotOf(key) is { } slot ? At(slot) : null;

    public StoredLsa? At(int slot) =>
        slot / PageLength < pages.Count && pages[slot / PageLength][slot % PageLength] is { Number: not LsaStore.None } entry
            ? new StoredLsa(store[entry.Number], entry.InstalledAt, entry.Age)
            {
                Slot = slot,
                FollowsClosely = entry.FollowsClosely,
            }
            : null;

    public IEnumerable<StoredLsa> Where(Func<LsaKey, bool> isWanted)
    {
        foreach (var (key, slot) in store.InOrder)
        {
            if (isWanted(key) && At(slot) is { } stored)
            {
                yield return stored;
            }
        }
    }

    /// <summary>The area-scope opaque LSAs of one type that are not flushed.</summary>
    public IEnumerable<(LsaKey Key, Lsa Lsa)> Opaque(byte type)
    {
        foreach (var (key, slot) in store.InOrder)
        {
            if (key.Type == LsaType.AreaOpaque && key.OpaqueType == type && At(slot) is { IsFlushed: false } stored)
            {
                yield return (key, stored.Lsa);
            }
        }
    }

    /// <summary>RFC 2328, 13.2. Returns the LSA with its slot.</summary>
    public StoredLsa Install(StoredLsa stored)
    {
        var (slot, number) = store.Hold(stored.Lsa);
        var old = At(slot);
        stored = stored with { Slot = slot, FollowsClosely = stored.InstalledAt - old?.InstalledAt < FloodingQueue.MinLsArrival };
        Replace(stored, new Entry(stored.InstalledAt, number, stored.AgeAtInstallation, stored.FollowsClosely));
        if (
            old is not { } replaced
            || replaced.IsFlushed != stored.IsFlushed
            || !replaced.Lsa.Body.SequenceEqual(stored.Lsa.Body)
        )
        {
            Changed?.Invoke(stored);
        }

        return stored;
    }

    public void Remove(StoredLsa stored) => Replace(stored, default);

    /// <summary>For a router that is gone, so that the store need not keep what only it held.</summary>
    public void Clear() => All.ToList().ForEach(Remove);

    private void Replace(in StoredLsa stored, Entry next)
    {
        while (stored.Slot / PageLength >= pages.Count)
        {
            pages.Add(new Entry[PageLength]);
        }

        ref var entry = ref pages[stored.Slot / PageLength][stored.Slot % PageLength];
        var growth = (next.Number == LsaStore.None ? 0 : 1) - (entry.Number == LsaStore.None ? 0 : 1);
        Count += growth;
        Routers += stored.Key.Type == LsaType.Router ? growth : 0;
        if (entry.Number != LsaStore.None)
        {
            store.Release(stored.Slot, entry.Number);
        }

        entry = next;
    }

    private readonly record struct Entry(TimeSpan InstalledAt, int Number, ushort Age, bool FollowsClosely);
}
