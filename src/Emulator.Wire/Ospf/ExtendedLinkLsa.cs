namespace Emulator.Wire.Ospf;

/// <summary>A label that its router pops, to send the packet over one link.</summary>
/// <param name="IsProtected">The B flag: its traffic is repaired if the link fails.</param>
/// <param name="Neighbour">On a broadcast link, the router that it leads to, unless that is the designated one.</param>
internal sealed record AdjacencySid(int Label, bool IsProtected, Ipv4? Neighbour = null);

/// <summary>The body of an Extended Link LSA (RFC 7684, 3), with the Adj-SID and LAN Adj-SID sub-TLVs of RFC 8665, 6.</summary>
/// <param name="Link">As in the router LSA, without its metric.</param>
internal sealed record ExtendedLinkLsa(RouterLink Link, AdjacencySid[] Sids)
{
    public const byte Opaque = 8;

    private const int LinkTlv = 1;
    private const int SidSubTlv = 2;
    private const int LanSidSubTlv = 3;
    private const byte BackupFlag = 0x80;
    private const byte ValueAndLocalFlags = 0x60;
    private const byte GroupFlag = 0x10;
    private const byte PersistentFlag = 0x08;

    /// <summary>Null if it has no Extended Link TLV.</summary>
    public static ExtendedLinkLsa? Decode(ReadOnlySpan<byte> body)
    {
        for (var reader = new WireReader(body); !reader.IsEmpty; )
        {
            var value = reader.Tlv(out var type);
            if (type == LinkTlv)
            {
                var link = new RouterLink((RouterLinkType)value.Take(4)[0], value.Address(), value.Address(), Metric: 0);
                return new ExtendedLinkLsa(link, [.. ReadSids(value)]);
            }
        }

        return null;
    }

    public byte[] Encode()
    {
        var writer = new WireWriter(new byte[16 + (16 * Sids.Length)]);
        writer.Tlv(LinkTlv, 0);
        writer.Bytes([(byte)Link.Type, 0, 0, 0]);
        writer.Address(Link.Id);
        writer.Address(Link.Data);
        foreach (var sid in Sids)
        {
            writer.Tlv(sid.Neighbour is null ? SidSubTlv : LanSidSubTlv, sid.Neighbour is null ? 7 : 11);
            writer.U8(ValueAndLocalFlags | PersistentFlag | (sid.IsProtected ? BackupFlag : 0));
            writer.Bytes([0, 0, 0]);
            if (sid.Neighbour is { } neighbour)
            {
                writer.Address(neighbour);
            }

            writer.U32((uint)sid.Label << 8);
        }

        writer.Patch(2, writer.Length - 4);
        return writer.Written.ToArray();
    }

    private static List<AdjacencySid> ReadSids(WireReader value)
    {
        List<AdjacencySid> sids = [];
        while (!value.IsEmpty)
        {
            var sub = value.Tlv(out var type);

            // The flags, a reserved byte, the topology and a weight. A SID of a group of links does not name one arc.
            if (
                type is SidSubTlv or LanSidSubTlv
                && sub.Take(4) is [var flags, _, 0, _]
                && (flags & (ValueAndLocalFlags | GroupFlag)) == ValueAndLocalFlags
            )
            {
                Ipv4? neighbour = type == LanSidSubTlv ? sub.Address() : null;
                sids.Add(new AdjacencySid(sub.Label(), (flags & BackupFlag) != 0, neighbour));
            }
        }

        return sids;
    }
}
