namespace Emulator.Wire.Rsvp;

/// <summary>
/// What one path of a multipath carries, in bit/s: usually, and in each failure that changes that. With it every hop can share
/// its capacity across failures as the plan does. A hop that does not know this <see cref="VendorObject"/> passes it on,
/// and books the TSPEC, which holds the peak.
/// </summary>
/// <param name="Set">The same for all paths of one layout. Their loads add up, and those of two layouts do not.</param>
internal sealed record PathLoads(ushort Set, long Usual, (FailureId Failure, long Load)[] InFailures)
{
    private const int FixedLength = 12;
    private const int GroupLength = 12;
    private const ulong MostLoad = 1UL << 50;

    private static readonly VendorObject Kind = new(Class: 253, CType: 1);

    /// <summary>Null for a damaged object too, so that the hop books the peak.</summary>
    public static PathLoads? In(RsvpMessage path) => Kind.Find(path) is { } body ? TryDecode(body.Span) : null;

    /// <summary>Failures of one kind with the same load form a group, in which each takes four bytes.</summary>
    public RawObject Encode()
    {
        var groups = InFailures.GroupBy(each => (each.Failure.Kind, each.Load), each => each.Failure.Value).ToList();
        var body = new byte[FixedLength + (GroupLength * groups.Count) + (4 * InFailures.Length)];
        var writer = new WireWriter(body);
        writer.U32(Set);
        writer.U64((ulong)Usual);
        foreach (var group in groups)
        {
            writer.U16((int)group.Key.Kind);
            writer.U16(group.Count());
            writer.U64((ulong)group.Key.Load);
            foreach (var failure in group)
            {
                writer.U32(failure);
            }
        }

        return Kind.Wrap(body);
    }

    private static PathLoads? TryDecode(ReadOnlySpan<byte> body)
    {
        try
        {
            return Decode(body);
        }
        catch (WireFormatException)
        {
            return null;
        }
    }

    private static PathLoads Decode(ReadOnlySpan<byte> body)
    {
        var reader = new WireReader(body);
        var set = (ushort)reader.U32();
        var usual = ReadLoad(ref reader);
        Dictionary<FailureId, long> loads = [];
        while (!reader.IsEmpty)
        {
            var kind = (FailureKind)reader.U16();
            var count = (int)reader.U16();
            var load = ReadLoad(ref reader);
            for (; count > 0; count--)
            {
                var isNew = loads.TryAdd(new FailureId(kind, reader.U32()), load);
                WireFormatException.Unless(isNew && Enum.IsDefined(kind), WireFault.BadValue, "failure of a path's load");
            }
        }

        return new PathLoads(set, usual, [.. loads.Select(each => (each.Key, each.Value))]);
    }

    private static long ReadLoad(ref WireReader reader)
    {
        var load = reader.U64();
        WireFormatException.Unless(load <= MostLoad, WireFault.BadValue, "load of a path");
        return (long)load;
    }
}
