namespace Emulator.Wire.Rsvp;

/// <summary>
/// What one path of a multipath carries, in bit/s: usually, and in each failure that changes that. With it every hop can share
/// its capacity across failures as the plan does. It is a vendor-private object (RFC 3936) under the enterprise number for
/// documentation (RFC 5612). A hop that does not know it passes it on, and books the TSPEC, which holds the peak.
/// </summary>
/// <param name="Set">The same for all paths of one layout. Their loads add up, and those of two layouts do not.</param>
internal sealed record PathLoads(ushort Set, long Usual, (FailureId Failure, long Load)[] InFailures)
{
    private const byte Class = 253;
    private const uint Enterprise = 32473;
    private const int FixedLength = 16;
    private const int GroupLength = 12;
    private const ulong MostLoad = 1UL << 50;

    /// <summary>Null for a damaged object too, so that the hop books the peak.</summary>
    public static PathLoads? In(RsvpMessage path) =>
        Array.Find(path.Unknown, raw => raw is { Class: Class, CType: 1, Body.Length: >= FixedLength }
            && new WireReader(raw.Body).U32() == Enterprise) is { } found ? TryDecode(found.Body) : null;

    /// <summary>Failures of one kind with the same load form a group, in which each takes four bytes.</summary>
    public RawObject Encode()
    {
        var groups = InFailures.GroupBy(each => (each.Failure.Kind, each.Load), each => each.Failure.Value).ToList();
        var body = new byte[FixedLength + (GroupLength * groups.Count) + (4 * InFailures.Length)];
        var writer = new WireWriter(body);
        writer.U32(Enterprise);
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

        return new RawObject(Class, 1, body);
    }

    private static PathLoads? TryDecode(byte[] body)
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

    private static PathLoads Decode(byte[] body)
    {
        var reader = new WireReader(body.AsSpan(4));
        var (set, usual) = ((ushort)reader.U32(), ReadLoad(ref reader));
        Dictionary<FailureId, long> loads = [];
        while (!reader.IsEmpty)
        {
            var (kind, count, load) = ((FailureKind)reader.U16(), (int)reader.U16(), ReadLoad(ref reader));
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
