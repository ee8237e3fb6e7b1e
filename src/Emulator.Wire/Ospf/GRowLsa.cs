namespace Emulator.Wire.Ospf;

/// <summary>The bit/s that an arc needs if a failure happens.</summary>
internal readonly record struct GCell(FailureId Failure, long Bandwidth);

/// <summary>An arc's exact totals, and the cells of its row of G that are not zero.</summary>
/// <param name="Arc">The address of the interface that the arc leaves by.</param>
/// <param name="Dedicated">The part of <paramref name="Spare"/> that is outside G.</param>
internal sealed record GRowLsa(Ipv4 Arc, long Working, long Dedicated, long Spare, GCell[] Cells)
{
    private const int TotalsTlv = 2;
    private const int CellsTlv = 3;
    private const int TotalsLength = 24;
    private const int CellLength = ArcLsa.FailureLength + 8;
    private const int FixedLength = ArcLsa.HeaderLength + 4 + TotalsLength + 4;

    public static GRowLsa? Decode(ReadOnlySpan<byte> body)
    {
        var reader = new WireReader(body);
        if (ArcLsa.ReadHeader(ref reader) is not { } arc)
        {
            return null;
        }

        var (working, dedicated, spare, cells) = (0L, 0L, 0L, Array.Empty<GCell>());
        while (!reader.IsEmpty)
        {
            var value = reader.Tlv(out var type);
            if (type == TotalsTlv)
            {
                (working, dedicated, spare) = (ArcLsa.ReadBandwidth(ref value), ArcLsa.ReadBandwidth(ref value),
                    ArcLsa.ReadBandwidth(ref value));
            }
            else if (type == CellsTlv)
            {
                cells = new GCell[value.Rest.Length / CellLength];
                for (var i = 0; i < cells.Length; i++)
                {
                    cells[i] = new GCell(ArcLsa.ReadFailure(ref value), ArcLsa.ReadBandwidth(ref value));
                }
            }
        }

        return new GRowLsa(arc, working, dedicated, spare, cells);
    }

    /// <summary>Parts that each encode to at most <paramref name="longest"/> bytes, and each repeat the totals.</summary>
    public IEnumerable<GRowLsa> Split(int longest) =>
        Cells.Chunk((longest - FixedLength - 3) / CellLength).DefaultIfEmpty([]).Select(some => this with { Cells = some });

    public byte[] Encode()
    {
        var body = new byte[(FixedLength + (Cells.Length * CellLength) + 3) & ~3];
        var writer = new WireWriter(body);
        ArcLsa.WriteHeader(ref writer, Arc);
        writer.Tlv(TotalsTlv, TotalsLength);
        writer.U64((ulong)Working);
        writer.U64((ulong)Dedicated);
        writer.U64((ulong)Spare);
        writer.Tlv(CellsTlv, Cells.Length * CellLength);
        foreach (var cell in Cells)
        {
            ArcLsa.WriteFailure(ref writer, cell.Failure);
            writer.U64((ulong)cell.Bandwidth);
        }

        return body;
    }
}
