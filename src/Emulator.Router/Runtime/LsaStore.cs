using System.Runtime.InteropServices;
using Emulator.Wire.Ospf;

namespace Emulator.Router.Runtime;

/// <summary>
/// The LSAs that the routers of one thread hold, each instance once. Their databases are then arrays of small numbers, which
/// the garbage collector never has to read. A key has a slot, and an instance a number, for as long as any database holds it.
/// </summary>
internal sealed class LsaStore
{
    /// <summary>The number of no instance.</summary>
    public const int None = 0;

    private static readonly Comparer<(LsaKey Key, int Slot)> ByKey = Comparer<(LsaKey Key, int Slot)>.Create(
        (a, b) => a.Key.CompareTo(b.Key)
    );

    private readonly Dictionary<LsaKey, int> slots = [];
    private readonly List<(LsaKey Key, int Slot)> inOrder = [];
    private readonly Stack<int> freeSlots = [];
    private readonly Stack<int> freeNumbers = [];

    // By slot: the numbers of its instances. There are several only while one is being flooded.
    private readonly List<List<int>> numbers = [];

    // By number.
    private readonly List<Lsa?> instances = [null];
    private readonly List<int> holders = [0];

    /// <summary>The slots in order of their keys, which does not depend on who received what first.</summary>
    public List<(LsaKey Key, int Slot)> InOrder => inOrder;

    public Lsa this[int number] => instances[number] ?? throw new InvalidOperationException($"No database holds LSA {number}.");

    public int? SlotOf(LsaKey key) => slots.TryGetValue(key, out var slot) ? slot : null;

    /// <summary>An LSA with these bytes, or null if its checksum is wrong. Its age may be another router's.</summary>
    public Lsa? Intern(LsaKey key, ReadOnlySpan<byte> bytes)
    {
        foreach (var number in SlotOf(key) is { } slot ? CollectionsMarshal.AsSpan(numbers[slot]) : [])
        {
            if (this[number].Matches(bytes))
            {
                return this[number];
            }
        }

        return Lsa.ChecksumHolds(bytes) ? Lsa.Copy(bytes) : null;
    }

    /// <summary>Keeps an instance until it has been released as often as it was held.</summary>
    public (int Slot, int Number) Hold(Lsa lsa)
    {
        var slot = SlotOf(lsa.Header.Key) ?? Open(lsa.Header.Key);
        foreach (var known in numbers[slot])
        {
            if (instances[known] == lsa)
            {
                holders[known]++;
                return (slot, known);
            }
        }

        if (!freeNumbers.TryPop(out var number))
        {
            number = instances.Count;
            instances.Add(null);
            holders.Add(0);
        }

        instances[number] = lsa;
        holders[number] = 1;
        numbers[slot].Insert(0, number);
        return (slot, number);
    }

    public void Release(int slot, int number)
    {
        if (--holders[number] > 0)
        {
            return;
        }

        var key = this[number].Header.Key;
        instances[number] = null;
        freeNumbers.Push(number);
        numbers[slot].Remove(number);
        if (numbers[slot].Count == 0)
        {
            slots.Remove(key);
            inOrder.RemoveAt(inOrder.BinarySearch((key, slot), ByKey));
            freeSlots.Push(slot);
        }
    }

    private int Open(LsaKey key)
    {
        if (!freeSlots.TryPop(out var slot))
        {
            slot = numbers.Count;
            numbers.Add([]);
        }

        inOrder.Insert(~inOrder.BinarySearch((key, slot), ByKey), (key, slot));
        return slots[key] = slot;
    }
}
