namespace Emulator.Wire.Ospf;

/// <summary>One tunnel's backup on an arc: its bit/s, and the failures that activate it. A dedicated backup lists none.</summary>
internal sealed record FmtEntry(Ipv4 Head, Ipv4 Tail, ushort TunnelId, long Bandwidth, FailureId[] Failures);

/// <summary>An arc's fault management table.</summary>
/// <param name="Arc">The address of the interface that the arc leaves by.</param>
internal sealed record FmtLsa(Ipv4 Arc, FmtEntry[] Entries)
{
    private const int EntryTlv = 4;
    private const int EntryFields = 20;

    public static FmtLsa? Decode(ReadOnlySpan<byte> body)
    {
        var reader = new WireReader(body);
        if (ArcLsa.ReadHeader(ref reader) is not { } arc)
        {
            return null;
        }

        List<FmtEntry> entries = [];
        while (!reader.IsEmpty)
        {
            var value = reader.Tlv(out var type);
            if (type == EntryTlv)
            {
                var head = value.Address();
                var tail = value.Address();
                var id = value.U16();
                var count = value.U16();
                var bandwidth = ArcLsa.ReadBandwidth(ref value);
                value = new WireReader(value.Take(count * ArcLsa.FailureLength));
                var failures = new FailureId[count];
                for (var i = 0; i < count; i++)
                {
                    failures[i] = ArcLsa.ReadFailure(ref value);
                }

                entries.Add(new FmtEntry(head, tail, id, bandwidth, failures));
            }
        }

        return new FmtLsa(arc, [.. entries]);
    }

    /// <summary>
    /// Parts that each encode to at most <paramref name="longest"/> bytes. An entry too long for one becomes several.
    /// </summary>
    public IEnumerable<FmtLsa> Split(int longest)
    {
        var mostFailures = (longest - ArcLsa.HeaderLength - 4 - EntryFields - 3) / ArcLsa.FailureLength;
        List<FmtEntry> part = [];
        var length = ArcLsa.HeaderLength;
        foreach (
            var entry in Entries.SelectMany(entry =>
                entry.Failures.Length <= mostFailures
                    ? [entry]
                    : entry.Failures.Chunk(mostFailures).Select(some => entry with { Failures = some })
            )
        )
        {
            if (length + LengthOf(entry) > longest)
            {
                yield return this with
                {
                    Entries = [.. part],
                };
                part.Clear();
                length = ArcLsa.HeaderLength;
            }

            part.Add(entry);
            length += LengthOf(entry);
        }

        yield return this with
        {
            Entries = [.. part],
        };
    }

    public byte[] Encode()
    {
        var body = new byte[ArcLsa.HeaderLength + Entries.Sum(LengthOf)];
        var writer = new WireWriter(body);
        ArcLsa.WriteHeader(ref writer, Arc);
        foreach (var entry in Entries)
        {
            writer.Tlv(EntryTlv, EntryFields + (entry.Failures.Length * ArcLsa.FailureLength));
            writer.Address(entry.Head);
            writer.Address(entry.Tail);
            writer.U16(entry.TunnelId);
            writer.U16(entry.Failures.Length);
            writer.U64((ulong)entry.Bandwidth);
            foreach (var failure in entry.Failures)
            {
                ArcLsa.WriteFailure(ref writer, failure);
            }

            writer.Pad();
        }

        return body;
    }

    private static int LengthOf(FmtEntry entry) => (4 + EntryFields + (entry.Failures.Length * ArcLsa.FailureLength) + 3) & ~3;
}
