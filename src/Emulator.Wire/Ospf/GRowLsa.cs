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
    private const int LongestCell = 6 + 8;
    private const int FixedLength = ArcLsa.HeaderLength + 4 + TotalsLength + 4 + 8 + 3;

    public static GRowLsa? Decode(ReadOnlySpan<byte> body)
    {
        var reader = new WireReader(body);
        if (ArcLsa.ReadHeader(ref reader) is not { } arc)
        {
            return null;
        }

        var working = 0L;
        var dedicated = 0L;
        var spare = 0L;
        var cells = Array.Empty<GCell>();
        while (!reader.IsEmpty)
        {
            var value = reader.Tlv(out var type);
            if (type == TotalsTlv)
            {
                working = ArcLsa.ReadBandwidth(ref value);
                dedicated = ArcLsa.ReadBandwidth(ref value);
                spare = ArcLsa.ReadBandwidth(ref value);
            }
            else if (type == CellsTlv)
            {
                cells = ReadCells(value);
            }
        }

        return new GRowLsa(arc, working, dedicated, spare, cells);
    }

    /// <summary>Parts that each encode to at most <paramref name="longest"/> bytes, and each repeat the totals.</summary>
    public IEnumerable<GRowLsa> Split(int longest)
    {
        var unit = Unit();
        var first = 0;
        var length = FixedLength;
        for (var i = 0; i < Cells.Length; i++)
        {
            if (length + LongestCell > longest)
            {
                yield return this with
                {
                    Cells = Cells[first..i],
                };
                first = i;
                length = FixedLength;
            }

            length += WireWriter.VarintLength(Step(i, first)) + WireWriter.VarintLength(Cells[i].Bandwidth / unit);
        }

        yield return this with
        {
            Cells = Cells[first..],
        };
    }

    /// <summary>
    /// The cells must be in order. Rows are most of what routers flood, and this takes two or three bytes for a cell.
    /// </summary>
    public byte[] Encode()
    {
        var writer = new WireWriter(new byte[FixedLength + (Cells.Length * LongestCell)]);
        ArcLsa.WriteHeader(ref writer, Arc);
        writer.Tlv(TotalsTlv, TotalsLength);
        writer.U64((ulong)Working);
        writer.U64((ulong)Dedicated);
        writer.U64((ulong)Spare);
        writer.Tlv(CellsTlv, 0);
        var start = writer.Length;
        WriteCells(ref writer);
        writer.Patch(start - 2, writer.Length - start);
        writer.Pad();
        return writer.Written.ToArray();
    }

    public void WriteCells(ref WireWriter writer)
    {
        var unit = Unit();
        writer.U64((ulong)unit);
        for (var i = 0; i < Cells.Length; i++)
        {
            writer.Varint(Step(i, first: 0));
            writer.Varint(Cells[i].Bandwidth / unit);
        }
    }

    public static GCell[] ReadCells(WireReader reader)
    {
        var unit = Math.Max(1, ArcLsa.ReadBandwidth(ref reader));
        List<GCell> cells = new(reader.Rest.Length / 2);
        for (long failure = 0; !reader.IsEmpty; )
        {
            var step = reader.Varint();
            var units = reader.Varint();
            failure += step;
            WireFormatException.Unless(
                step > 0 && failure >> 40 == 0 && units <= (1L << 56) / unit,
                WireFault.BadValue,
                "G cell"
            );
            cells.Add(new GCell(FailureId.Of(failure), units * unit));
        }

        return [.. cells];
    }

    private long Step(int cell, int first) => Cells[cell].Failure.Number - (cell == first ? 0 : Cells[cell - 1].Failure.Number);

    /// <summary>The greatest common divisor of the cells.</summary>
    private long Unit()
    {
        long unit = 0;
        foreach (var cell in Cells)
        {
            for (var rest = cell.Bandwidth; rest != 0; )
            {
                (unit, rest) = (rest, unit % rest);
            }
        }

        return Math.Max(1, unit);
    }
}
