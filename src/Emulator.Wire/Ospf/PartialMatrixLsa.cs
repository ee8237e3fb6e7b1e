namespace Emulator.Wire.Ospf;

/// <summary>What one head-end's backups add to one arc's row of G. The cells are in order.</summary>
/// <param name="Hop">The address at the arc's far end, as in an explicit route.</param>
internal sealed record PartialRow(Ipv4 Hop, GCell[] Cells);

/// <summary>Liu's G(n), equation (19): the sum of G^r over the tunnels that begin at one router.</summary>
internal sealed record PartialMatrixLsa(Ipv4 HeadEnd, PartialRow[] Rows)
{
    public const byte Opaque = 252;

    private const int RowTlv = 2;

    public static PartialMatrixLsa? Decode(ReadOnlySpan<byte> body)
    {
        var reader = new WireReader(body);
        if (ArcLsa.ReadHeader(ref reader) is not { } headEnd)
        {
            return null;
        }

        List<PartialRow> rows = [];
        while (!reader.IsEmpty)
        {
            var value = reader.Tlv(out var type);
            if (type == RowTlv)
            {
                rows.Add(new PartialRow(value.Address(), GRowLsa.ReadCells(value)));
            }
        }

        return new PartialMatrixLsa(headEnd, [.. rows]);
    }

    /// <summary>
    /// Bodies of at most <paramref name="longest"/> bytes, whose rows add up to the matrix. An empty one has none.
    /// </summary>
    public IEnumerable<byte[]> Encode(int longest)
    {
        var header = Header();
        List<byte> body = [.. header];

        // A G row's fixed part is longer than this LSA's, so each of its parts fits here too.
        foreach (var row in Rows.SelectMany(row => new GRowLsa(row.Hop, 0, 0, 0, row.Cells).Split(longest)))
        {
            var tlv = Tlv(row, longest);
            if (body.Count + tlv.Length > longest)
            {
                yield return [.. body];
                body = [.. header];
            }

            body.AddRange(tlv);
        }

        if (body.Count > header.Length)
        {
            yield return [.. body];
        }
    }

    private static byte[] Tlv(GRowLsa row, int longest)
    {
        var writer = new WireWriter(new byte[longest]);
        writer.Tlv(RowTlv, 0);
        writer.Address(row.Arc);
        row.WriteCells(ref writer);
        writer.Patch(2, writer.Length - 4);
        writer.Pad();
        return writer.Written.ToArray();
    }

    private byte[] Header()
    {
        var writer = new WireWriter(new byte[ArcLsa.HeaderLength]);
        ArcLsa.WriteHeader(ref writer, HeadEnd);
        return writer.Written.ToArray();
    }
}
