using System.Runtime.InteropServices;

namespace Emulator.Protection.Segments;

/// <summary>One edge's row of G: Truong's B_q^v by failure, and B_q, the bandwidth that it reserves for them all.</summary>
internal sealed class SpareRow
{
    private readonly Dictionary<Risk, long> cells = [];
    private long dedicated;

    /// <summary>The largest cell.</summary>
    public long Shared { get; private set; }

    public long Reserved => Shared + dedicated;

    /// <summary>How many failures have a cell.</summary>
    public int Count => cells.Count;

    public long this[Risk risk] => cells.GetValueOrDefault(risk);

    /// <summary>
    /// Books a backup, or with a negative bandwidth releases it. One that names no failure shares with nothing.
    /// </summary>
    public void Add(ReadOnlySpan<Risk> activating, long bandwidth)
    {
        dedicated += activating.IsEmpty ? bandwidth : 0;
        foreach (var risk in activating)
        {
            var cell = CollectionsMarshal.GetValueRefOrAddDefault(cells, risk, out _) += bandwidth;
            Shared = Math.Max(Shared, cell);
            if (cell <= 0)
            {
                cells.Remove(risk);
            }
        }

        if (bandwidth < 0)
        {
            Shared = cells.Values.DefaultIfEmpty().Max();
        }
    }
}
