namespace Emulator.Wire.Ospf;

internal enum RouterLinkType : byte
{
    PointToPoint = 1,
    Transit = 2,
    Stub = 3,
}

internal readonly record struct RouterLink(RouterLinkType Type, Ipv4 Id, Ipv4 Data, ushort Metric);

/// <summary>The body of a router LSA (RFC 2328, A.4.2).</summary>
internal sealed record RouterLsa(RouterLink[] Links)
{
    private const int LinkLength = 12;

    public static RouterLsa Decode(ReadOnlySpan<byte> body)
    {
        var reader = new WireReader(body);
        List<RouterLink> links = [];
        for (var count = (ushort)reader.U32(); count > 0; count--)
        {
            var id = reader.Address();
            var data = reader.Address();
            var type = reader.U8();
            var tosMetrics = reader.U8();
            links.Add(new RouterLink((RouterLinkType)type, id, data, reader.U16()));
            reader.Take(4 * tosMetrics);
        }

        return new RouterLsa([.. links]);
    }

    public byte[] Encode()
    {
        var body = new byte[4 + (Links.Length * LinkLength)];
        var writer = new WireWriter(body);
        writer.U32((uint)Links.Length);
        foreach (var link in Links)
        {
            writer.Address(link.Id);
            writer.Address(link.Data);
            writer.U16((int)link.Type << 8);
            writer.U16(link.Metric);
        }

        return body;
    }
}
