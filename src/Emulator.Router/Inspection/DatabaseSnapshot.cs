using System.Collections;
using System.Collections.Immutable;
using Emulator.Router.Ospf;
using Emulator.Wire.Ospf;

namespace Emulator.Router.Inspection;

/// <summary>The headers of the LSAs that are not flushed, in order. It keeps the LSAs, which routers share, and not copies.</summary>
internal sealed class DatabaseSnapshot : IReadOnlyList<LsaHeader>
{
    private readonly ImmutableArray<Lsa> lsas;
    private readonly ImmutableArray<ushort> ages;

    public DatabaseSnapshot(LinkStateDatabase database, TimeSpan now)
    {
        var live = database.All.Where(stored => !stored.IsFlushed);
        lsas = [.. live.Select(stored => stored.Lsa)];
        ages = [.. live.Select(stored => stored.Age(now))];
    }

    public int Count => lsas.Length;

    public LsaHeader this[int index] => lsas[index].Header with { Age = ages[index] };

    public IEnumerator<LsaHeader> GetEnumerator() => Enumerable.Range(0, Count).Select(index => this[index]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
