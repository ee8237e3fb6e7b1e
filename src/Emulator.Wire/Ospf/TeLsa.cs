namespace Emulator.Wire.Ospf;

/// <summary>The body of a TE LSA (RFC 3630, 2.4). The RFC allows one top-level TLV; FRRouting sends both.</summary>
internal sealed record TeLsa(Ipv4? RouterAddress, TeLink? Link)
{
    private const int RouterAddressTlv = 1;
    private const int LinkTlv = 2;

    public static TeLsa Decode(ReadOnlySpan<byte> body)
    {
        var lsa = new TeLsa(null, null);
        for (var reader = new WireReader(body); !reader.IsEmpty; )
        {
            var value = reader.Tlv(out var type);
            lsa = type switch
            {
                RouterAddressTlv => lsa with { RouterAddress = value.Address() },
                LinkTlv => lsa with { Link = TeLink.Read(value) },
                _ => lsa,
            };
        }

        return lsa;
    }

    public byte[] Encode()
    {
        var writer = new WireWriter(stackalloc byte[160 + (4 * (Link?.Srlgs.Length ?? 0))]);
        if (RouterAddress is { } address)
        {
            writer.Tlv(RouterAddressTlv, 4);
            writer.Address(address);
        }

        if (Link is not null)
        {
            writer.Tlv(LinkTlv, 0);
            var start = writer.Length;
            Link.Write(ref writer);
            writer.Patch(start - 2, writer.Length - start);
        }

        return writer.Written.ToArray();
    }
}

/// <summary>The Link TLV (RFC 3630, 2.5), with the SRLGs of RFC 4203, 1.3. Bandwidths are in bytes a second.</summary>
internal sealed record TeLink
{
    public const byte PointToPoint = 1;

    /// <summary>The link id is then the designated router's address, and there is no remote address.</summary>
    public const byte MultiAccess = 2;

    /// <summary>A delay is 24 bits of microseconds, under a flag and reserved bits.</summary>
    private const uint LongestDelay = (1 << 24) - 1;

    private enum SubTlv
    {
        LinkType = 1,
        LinkId,
        LocalAddress,
        RemoteAddress,
        Metric,
        MaxBandwidth,
        MaxReservable,
        Unreserved,
        AdminGroups,
        Srlgs = 16,
        Delay = 27,
    }

    public byte LinkType { get; set; }

    public Ipv4 LinkId { get; set; }

    public Ipv4? LocalAddress { get; set; }

    public Ipv4? RemoteAddress { get; set; }

    public uint Metric { get; set; }

    public float MaxBandwidth { get; set; }

    public float MaxReservable { get; set; }

    /// <summary>By setup priority.</summary>
    public float[] Unreserved { get; set; } = [];

    public uint[] Srlgs { get; set; } = [];

    /// <summary>A bit for each affinity.</summary>
    public uint AdminGroups { get; set; }

    /// <summary>Towards the neighbour (RFC 7471, 4.1). It is rounded up to whole microseconds.</summary>
    public TimeSpan? Delay { get; set; }

    public static TeLink Read(WireReader reader)
    {
        var link = new TeLink();
        while (!reader.IsEmpty)
        {
            var value = reader.Tlv(out var type);
            switch ((SubTlv)type)
            {
                case SubTlv.LinkType:
                    link.LinkType = value.U8();
                    break;
                case SubTlv.LinkId:
                    link.LinkId = value.Address();
                    break;
                case SubTlv.LocalAddress:
                    link.LocalAddress = value.Address();
                    break;
                case SubTlv.RemoteAddress:
                    link.RemoteAddress = value.Address();
                    break;
                case SubTlv.Metric:
                    link.Metric = value.U32();
                    break;
                case SubTlv.MaxBandwidth:
                    link.MaxBandwidth = value.F32();
                    break;
                case SubTlv.MaxReservable:
                    link.MaxReservable = value.F32();
                    break;
                case SubTlv.Unreserved:
                    link.Unreserved =
                    [
                        value.F32(),
                        value.F32(),
                        value.F32(),
                        value.F32(),
                        value.F32(),
                        value.F32(),
                        value.F32(),
                        value.F32(),
                    ];
                    break;
                case SubTlv.AdminGroups:
                    link.AdminGroups = value.U32();
                    break;
                case SubTlv.Delay:
                    link.Delay = TimeSpan.FromMicroseconds(value.U32() & LongestDelay);
                    break;
                case SubTlv.Srlgs:
                    link.Srlgs = value.Words();
                    break;
            }
        }

        return link;
    }

    public void Write(ref WireWriter writer)
    {
        writer.Tlv((int)SubTlv.LinkType, 1);
        writer.U32((uint)LinkType << 24);
        Words(ref writer, SubTlv.LinkId, [LinkId.Value]);
        Words(ref writer, SubTlv.LocalAddress, LocalAddress is { } local ? [local.Value] : []);
        Words(ref writer, SubTlv.RemoteAddress, RemoteAddress is { } remote ? [remote.Value] : []);
        Words(ref writer, SubTlv.Metric, [Metric]);
        Words(ref writer, SubTlv.MaxBandwidth, [BitConverter.SingleToUInt32Bits(MaxBandwidth)]);
        Words(ref writer, SubTlv.MaxReservable, [BitConverter.SingleToUInt32Bits(MaxReservable)]);
        Words(ref writer, SubTlv.Unreserved, Array.ConvertAll(Unreserved, BitConverter.SingleToUInt32Bits));
        Words(ref writer, SubTlv.AdminGroups, AdminGroups == 0 ? [] : [AdminGroups]);
        Words(ref writer, SubTlv.Srlgs, Srlgs);
        Words(
            ref writer,
            SubTlv.Delay,
            Delay is { } delay ? [(uint)Math.Min(Math.Ceiling(delay.TotalMicroseconds), LongestDelay)] : []
        );
    }

    private static void Words(ref WireWriter writer, SubTlv type, scoped ReadOnlySpan<uint> words)
    {
        if (!words.IsEmpty)
        {
            writer.Tlv((int)type, 4 * words.Length);
        }

        foreach (var word in words)
        {
            writer.U32(word);
        }
    }
}
