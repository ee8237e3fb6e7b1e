namespace Emulator.Wire.Ospf;

/// <summary>The body of a network LSA (RFC 2328, A.4.3). Its id is the designated router's address on the link.</summary>
internal sealed record NetworkLsa(Ipv4 Mask, Ipv4[] Routers)
{
    public static NetworkLsa Decode(ReadOnlySpan<byte> body)
    {
        var reader = new WireReader(body);
        return new NetworkLsa(reader.Address(), Array.ConvertAll(reader.Words(), word => new Ipv4(word)));
    }

    public byte[] Encode()
    {
        var body = new byte[4 + (4 * Routers.Length)];
        var writer = new WireWriter(body);
        writer.Address(Mask);
        foreach (var router in Routers)
        {
            writer.Address(router);
        }

        return body;
    }
}
