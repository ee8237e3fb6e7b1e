using Emulator.Protection.Recovery.Segments;
using Emulator.Router.Recovery.Segments.Domains;
using Emulator.Wire.Ospf;

namespace Emulator.Router.Recovery.Segments;

/// <summary>
/// A row read in place from its LSAs, whose cells come in order. A route asks for few of them, so nothing is copied.
/// </summary>
internal sealed class FloodedRow(GRowLsa[] parts) : IKnownRow
{
    public IEnumerable<(Risk Risk, long Bandwidth)> Cells =>
        parts.SelectMany(part => part.Cells).Select(cell => (Aliases.FromWire(cell.Failure), cell.Bandwidth));

    public long this[Risk risk]
    {
        get
        {
            var wanted = new Sought(Aliases.ToWire(risk).Number);
            foreach (var part in parts)
            {
                if (part.Cells.AsSpan().BinarySearch(wanted) is >= 0 and var index)
                {
                    return part.Cells[index].Bandwidth;
                }
            }

            return 0;
        }
    }

    public static SpareRow Of(IEnumerable<GRowLsa> parts) =>
        parts.ToArray() is [var first, ..] all
            ? new SpareRow(new FloodedRow(all), first.Spare - first.Dedicated)
            : new SpareRow();

    private readonly record struct Sought(long Number) : IComparable<GCell>
    {
        public int CompareTo(GCell other) => Number.CompareTo(other.Failure.Number);
    }
}
