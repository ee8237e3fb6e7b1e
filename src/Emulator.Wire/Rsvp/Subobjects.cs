namespace Emulator.Wire.Rsvp;

/// <summary>
/// The lists inside EXPLICIT_ROUTE, RECORD_ROUTE and PRIMARY_PATH_ROUTE.
/// </summary>
internal static class Subobjects
{
    private const int Ipv4Type = 1;
    private const int LabelType = 3;

    /// <summary>RFC 8001, 4.2.</summary>
    private const int SrlgType = 34;
    private const int LooseBit = 0x80;
    private const int Length = 8;

    public static ExplicitHop[] ReadExplicit(WireReader list)
    {
        List<ExplicitHop> hops = new(list.Rest.Length / Length);
        while (!list.IsEmpty)
        {
            var value = Next(ref list, out var type);
            if ((type & ~LooseBit) == Ipv4Type)
            {
                hops.Add(new ExplicitHop(value.Address(), (type & LooseBit) != 0, value.U8()));
            }
            else
            {
                hops.Add(new ExplicitHop(default, (type & LooseBit) != 0) { Unknown = Raw(type, value) });
            }
        }

        return [.. hops];
    }

    public static RecordedHop[] ReadRecorded(WireReader list)
    {
        List<RecordedHop> hops = new(list.Rest.Length / Length);
        while (!list.IsEmpty)
        {
            var value = Next(ref list, out var type);
            if (type == Ipv4Type)
            {
                hops.Add(new RecordedHop(value.Address(), null, (byte)value.U16()));
            }
            else if (type == LabelType && value.Rest is [_, 1, _, _, _, _])
            {
                var flags = (byte)(value.U16() >> 8);
                hops.Add(new RecordedHop(null, (int)value.U32(), flags));
            }
            else
            {
                hops.Add(new RecordedHop { Unknown = Raw(type, value) });
            }
        }

        return [.. hops];
    }

    public static FailureId[] ReadFailures(WireReader list)
    {
        List<FailureId> failures = new(list.Rest.Length / Length);
        while (!list.IsEmpty)
        {
            var value = Next(ref list, out var type);
            if (type == Ipv4Type)
            {
                var address = value.U32();
                failures.Add(
                    new FailureId((value.U16() & RecordedHop.NodeId) != 0 ? FailureKind.Router : FailureKind.Link, address)
                );
            }
            else if (type == SrlgType)
            {
                value.U16();
                failures.AddRange(value.Words().Select(group => new FailureId(FailureKind.Srlg, group)));
            }
        }

        return [.. failures];
    }

    public static void Write(ref WireWriter writer, ExplicitHop[] hops)
    {
        foreach (var hop in hops)
        {
            if (hop.Unknown is { } unknown)
            {
                Write(ref writer, unknown);
                continue;
            }

            WriteAddress(ref writer, hop.Loose ? LooseBit : 0, hop.Address.Value, hop.PrefixLength, flags: 0);
        }
    }

    public static void Write(ref WireWriter writer, RecordedHop[] hops)
    {
        foreach (var hop in hops)
        {
            if (hop.Unknown is { } unknown)
            {
                Write(ref writer, unknown);
                continue;
            }

            if (hop.Address is { } address)
            {
                WriteAddress(ref writer, 0, address.Value, 32, hop.Flags);
                continue;
            }

            writer.Bytes([LabelType, Length, hop.Flags, 1]);
            writer.U32((uint)hop.Label.GetValueOrDefault());
        }
    }

    public static void Write(ref WireWriter writer, FailureId[] failures)
    {
        foreach (var (kind, value) in failures)
        {
            if (kind != FailureKind.Srlg)
            {
                WriteAddress(ref writer, 0, value, 32, kind == FailureKind.Router ? RecordedHop.NodeId : 0);
                continue;
            }

            writer.Bytes([SrlgType, Length, 0, 0]);
            writer.U32(value);
        }
    }

    private static RawSubobject Raw(byte type, WireReader value)
    {
        WireFormatException.Unless(value.Rest.Length % 4 == 2, WireFault.BadLength, "subobject");
        return new RawSubobject(type, value.Rest.ToArray());
    }

    private static void Write(ref WireWriter writer, RawSubobject raw)
    {
        writer.U8(raw.Type);
        writer.U8(raw.Body.Length + 2);
        writer.Bytes(raw.Body);
    }

    private static void WriteAddress(ref WireWriter writer, int loose, uint address, int prefixLength, int flags)
    {
        writer.U8(loose | Ipv4Type);
        writer.U8(Length);
        writer.U32(address);
        writer.U8(prefixLength);
        writer.U8(flags);
    }

    private static WireReader Next(ref WireReader list, out byte type)
    {
        type = list.U8();
        return new WireReader(list.Take(list.U8() - 2));
    }
}
