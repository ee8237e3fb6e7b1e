namespace Emulator.Wire.Ospf;

/// <summary>Consecutive labels.</summary>
internal readonly record struct LabelRange(int First, int Size)
{
    public bool Contains(int label) => label >= First && label - First < Size;
}

/// <summary>The body of a Router Information LSA (RFC 7770), as far as segment routing uses it (RFC 8665, 3).</summary>
internal sealed record RouterInformationLsa
{
    public const byte Opaque = 4;

    private const int CapabilitiesTlv = 1;
    private const int AlgorithmTlv = 8;
    private const int RangeTlv = 9;
    private const int NodeMsdTlv = 12;
    private const int LocalBlockTlv = 14;
    private const int FirstLabelSubTlv = 1;
    private const byte ShortestPathFirst = 0;
    private const byte BaseImposition = 1;

    /// <summary>Bit 3 of the informational capabilities.</summary>
    private const uint TrafficEngineering = 1u << 28;

    /// <summary>Whether it lists algorithm 0, without which its prefix SIDs do not count.</summary>
    public bool RunsSpf { get; init; }

    /// <summary>The SRGB. An index counts through the ranges in their order.</summary>
    public LabelRange[] GlobalBlock { get; init; } = [];

    public LabelRange[] LocalBlock { get; init; } = [];

    /// <summary>How many labels it can push (RFC 8476, 2).</summary>
    public int? MaxLabels { get; init; }

    public static RouterInformationLsa Decode(ReadOnlySpan<byte> body)
    {
        var lsa = new RouterInformationLsa();
        for (var reader = new WireReader(body); !reader.IsEmpty; )
        {
            var value = reader.Tlv(out var type);
            lsa = type switch
            {
                AlgorithmTlv => lsa with { RunsSpf = value.Rest.Contains(ShortestPathFirst) },
                RangeTlv => lsa with { GlobalBlock = [.. lsa.GlobalBlock, .. ReadRange(value)] },
                LocalBlockTlv => lsa with { LocalBlock = [.. lsa.LocalBlock, .. ReadRange(value)] },
                NodeMsdTlv => lsa with { MaxLabels = ReadMaxLabels(value) },
                _ => lsa,
            };
        }

        return lsa;
    }

    /// <summary>RFC 8660, 2.4. Null for an index beyond the block, or a block that holds no valid label there.</summary>
    public int? LabelOf(uint index)
    {
        foreach (var range in GlobalBlock)
        {
            if (index < range.Size)
            {
                return range.First + (int)index is >= 16 and <= Mpls.LabelEntry.LastLabel and var label ? label : null;
            }

            index -= (uint)range.Size;
        }

        return null;
    }

    public byte[] Encode()
    {
        var writer = new WireWriter(new byte[24 + (16 * (GlobalBlock.Length + LocalBlock.Length))]);
        writer.Tlv(CapabilitiesTlv, 4);
        writer.U32(TrafficEngineering);
        if (RunsSpf)
        {
            writer.Tlv(AlgorithmTlv, 1);
            writer.U8(ShortestPathFirst);
            writer.Pad();
        }

        WriteRanges(ref writer, RangeTlv, GlobalBlock);
        WriteRanges(ref writer, LocalBlockTlv, LocalBlock);
        if (MaxLabels is { } most)
        {
            writer.Tlv(NodeMsdTlv, 2);
            writer.Bytes([BaseImposition, (byte)most]);
            writer.Pad();
        }

        return writer.Written.ToArray();
    }

    /// <summary>A range that has not just one first label is ignored (RFC 8665, 3.2).</summary>
    private static LabelRange[] ReadRange(WireReader value)
    {
        var size = (int)(value.U32() >> 8);
        List<LabelRange> found = [];
        while (!value.IsEmpty)
        {
            var sub = value.Tlv(out var type);
            if (type == FirstLabelSubTlv)
            {
                found.Add(new LabelRange(sub.Label(), size));
            }
        }

        return found is [var only] ? [only] : [];
    }

    private static int? ReadMaxLabels(WireReader value)
    {
        while (value.Rest.Length >= 2)
        {
            if (value.Take(2) is [BaseImposition, var most])
            {
                return most;
            }
        }

        return null;
    }

    private static void WriteRanges(ref WireWriter writer, int type, LabelRange[] ranges)
    {
        foreach (var range in ranges)
        {
            writer.Tlv(type, 12);
            writer.U32((uint)range.Size << 8);
            writer.Tlv(FirstLabelSubTlv, 3);
            writer.U32((uint)range.First << 8);
        }
    }
}
