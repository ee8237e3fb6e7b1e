using System.Collections;
using Emulator.Router.Ospf;
using Emulator.Wire.Ospf;

namespace Emulator.Router.Inspection;

/// <summary>The headers of the LSAs that are not flushed, in order. It keeps the LSAs, which routers share, and not copies.</summary>
internal sealed class DatabaseSnapshot : IReadOnlyList<LsaHeader>
{
    private readonly List<Lsa> lsas;
    private readonly List<ushort> ages;

    public DatabaseSnapshot(LinkStateDatabase database, TimeSpan now)
    {
        lsas = new(database.Count);
        ages = new(database.Count);
        foreach (var stored in database.All.Where(stored => !stored.IsFlushed))
        {
            lsas.Add(stored.Lsa);
            ages.Add(stored.Age(now));
        }
    }

    public int Count => lsas.Count;

    public LsaHeader this[int index] => lsas[index].Header with { Age = ages[index] };

    public IEnumerator<LsaHeader> GetEnumerator() => Enumerable.Range(0, Count).Select(index => this[index]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
