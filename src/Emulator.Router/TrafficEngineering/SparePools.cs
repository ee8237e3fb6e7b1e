using System.Runtime.InteropServices;
using Emulator.Wire;
using Emulator.Wire.Ospf;

namespace Emulator.Router.TrafficEngineering;

/// <summary>
/// A row of G for each virtual edge over one arc. Backups share only along an identical intra-path (Truong, section 2).
/// </summary>
internal sealed class SparePools
{
    private readonly Dictionary<Ipv4, Dictionary<FailureId, long>> rows = [];

    public GCell[][] Rows() => [.. rows.Keys.Order().Select(Row)];

    public GCell[] Row(Ipv4 edge) =>
        [.. (rows.GetValueOrDefault(edge) ?? []).OrderBy(cell => cell.Key).Select(cell => new GCell(cell.Key, cell.Value))];

    /// <summary>
    /// Books a backup, or with a negative bandwidth releases it. Returns the change in what the arc must reserve.
    /// </summary>
    public long Add(Ipv4 edge, FailureId[] failures, long bandwidth)
    {
        var row = CollectionsMarshal.GetValueRefOrAddDefault(rows, edge, out _) ??= [];
        var before = row.Values.DefaultIfEmpty().Max();
        foreach (var failure in failures)
        {
            if ((CollectionsMarshal.GetValueRefOrAddDefault(row, failure, out _) += bandwidth) == 0)
            {
                row.Remove(failure);
            }
        }

        if (row.Count == 0)
        {
            rows.Remove(edge);
        }

        return row.Values.DefaultIfEmpty().Max() - before;
    }
}
