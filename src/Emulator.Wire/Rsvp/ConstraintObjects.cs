namespace Emulator.Wire.Rsvp;

/// <summary>EXCLUDE_ROUTE (RFC 4874, 3.1): what no part of an LSP may cross, and so none of its local backups.</summary>
/// <param name="Links">An address of each.</param>
internal sealed record ExcludeRoute(Ipv4[] Routers, Ipv4[] Links, uint[] Srlgs)
{
    private const byte Class = 232;
    private const byte CType = 1;
    private const byte Ipv4Prefix = 1;
    private const byte Srlg = 34;
    private const byte SubobjectLength = 8;
    private const byte HostPrefix = 32;

    /// <summary>What an address in a subobject stands for.</summary>
    private enum Meaning : byte
    {
        Interface,
        Node,
    }

    /// <summary>Leaves out the subobjects that only ask to be avoided, those of other types, and whatever follows a malformed one.</summary>
    public static ExcludeRoute In(RsvpMessage path)
    {
        List<Ipv4> routers = [];
        List<Ipv4> links = [];
        List<uint> srlgs = [];
        ReadOnlySpan<byte> rest = Array.Find(path.Unknown, raw => raw is { Class: Class, CType: CType })?.Body;
        for (; rest is [var type, >= 2 and var length, ..] && length <= rest.Length; rest = rest[length..])
        {
            var body = new WireReader(rest[2..length]);
            if (length == SubobjectLength && type == Srlg)
            {
                srlgs.Add(body.U32());
            }
            else if (length == SubobjectLength && type == Ipv4Prefix && rest[6] == HostPrefix && (Meaning)rest[7] <= Meaning.Node)
            {
                ((Meaning)rest[7] == Meaning.Node ? routers : links).Add(body.Address());
            }
        }

        return new ExcludeRoute([.. routers], [.. links], [.. srlgs]);
    }

    /// <summary>The object, or none if it excludes nothing.</summary>
    public RawObject[] Encode()
    {
        var body = new byte[SubobjectLength * (Routers.Length + Links.Length + Srlgs.Length)];
        var writer = new WireWriter(body);
        foreach (
            var (address, meaning) in Routers
                .Select(id => (id, Meaning.Node))
                .Concat(Links.Select(end => (end, Meaning.Interface)))
        )
        {
            writer.Bytes([Ipv4Prefix, SubobjectLength]);
            writer.U32(address.Value);
            writer.Bytes([HostPrefix, (byte)meaning]);
        }

        foreach (var group in Srlgs)
        {
            writer.Bytes([Srlg, SubobjectLength]);
            writer.U32(group);
            writer.Bytes([0, 0]);
        }

        return body.Length == 0 ? [] : [new RawObject(Class, CType, body)];
    }
}

/// <summary>
/// The bounds on a whole path, and the type of its metric, for the hops that choose backups. RSVP has no object for them, so
/// this is a private one of three words: microseconds, links, and the type under a flag for two-way tunnels. A bound of zero is none.
/// </summary>
internal readonly record struct PathBounds(uint Microseconds, uint Hops, bool IsTwoWay, ushort MetricType)
{
    private const int Length = 12;
    private static readonly VendorObject Kind = new(Class: 253, CType: 8);

    public static PathBounds In(RsvpMessage path)
    {
        if (Kind.Find(path) is not { Length: Length } content)
        {
            return default;
        }

        var reader = new WireReader(content.Span);
        return new PathBounds(reader.U32(), reader.U32(), (reader.U16() & 1) != 0, reader.U16());
    }

    /// <summary>The object, or none if it would say nothing.</summary>
    public RawObject[] Encode()
    {
        var writer = new WireWriter(stackalloc byte[Length]);
        writer.U32(Microseconds);
        writer.U32(Hops);
        writer.U32((IsTwoWay ? 1u << 16 : 0) | MetricType);
        return this == default ? [] : [Kind.Wrap(writer.Written)];
    }
}
