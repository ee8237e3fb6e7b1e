using System.Runtime.InteropServices;

namespace Emulator.Protection.Recovery.Segments;

/// <summary>A row's cells as somebody else holds them.</summary>
internal interface IKnownRow
{
    IEnumerable<(Risk Risk, long Bandwidth)> Cells { get; }

    long this[Risk risk] { get; }
}

/// <summary>One edge's row of G: Truong's B_q^v by failure, and B_q, the bandwidth that it reserves for them all.</summary>
/// <param name="known">What the row begins with. It is copied only when something is booked.</param>
/// <param name="shared">The largest of those cells.</param>
internal sealed class SpareRow(IKnownRow? known = null, long shared = 0)
{
    private Dictionary<Risk, long>? cells;
    private long dedicated;

    /// <summary>The largest cell.</summary>
    public long Shared { get; private set; } = shared;

    public long Reserved => Shared + dedicated;

    /// <summary>How many failures have a cell.</summary>
    public int Count => Own.Count;

    private Dictionary<Risk, long> Own => cells ??= known?.Cells.DistinctBy(cell => cell.Risk).ToDictionary() ?? [];

    public long this[Risk risk] => cells?.GetValueOrDefault(risk) ?? known?[risk] ?? 0;

    /// <summary>
    /// Books a backup, or with a negative bandwidth releases it. One that names no failure shares with nothing.
    /// </summary>
    public void Add(ReadOnlySpan<Risk> activating, long bandwidth)
    {
        dedicated += activating.IsEmpty ? bandwidth : 0;
        foreach (var risk in activating)
        {
            var cell = CollectionsMarshal.GetValueRefOrAddDefault(Own, risk, out _) += bandwidth;
            Shared = Math.Max(Shared, cell);
            if (cell <= 0)
            {
                Own.Remove(risk);
            }
        }

        if (bandwidth < 0)
        {
            Shared = Own.Values.DefaultIfEmpty().Max();
        }
    }
}
