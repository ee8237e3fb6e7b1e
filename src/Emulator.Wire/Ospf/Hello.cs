namespace Emulator.Wire.Ospf;

/// <summary>RFC 2328, A.3.2.</summary>
internal sealed record Hello
{
    public Ipv4 NetworkMask { get; init; }

    public ushort HelloInterval { get; init; }

    public byte Options { get; init; }

    public byte Priority { get; init; } = 1;

    public uint DeadInterval { get; init; }

    /// <summary>By its address on the link; zero for none.</summary>
    public Ipv4 Designated { get; init; }

    public Ipv4 Backup { get; init; }

    public Ipv4[] Neighbours { get; init; } = [];

    public static Hello Read(ReadOnlySpan<byte> body)
    {
        var reader = new WireReader(body);
        var hello = new Hello
        {
            NetworkMask = reader.Address(),
            HelloInterval = reader.U16(),
            Options = reader.U8(),
            Priority = reader.U8(),
            DeadInterval = reader.U32(),
            Designated = reader.Address(),
            Backup = reader.Address(),
        };
        return hello with { Neighbours = Array.ConvertAll(reader.Words(), word => new Ipv4(word)) };
    }

    public int Write(Span<byte> body)
    {
        var writer = new WireWriter(body);
        writer.Address(NetworkMask);
        writer.U16(HelloInterval);
        writer.U8(Options);
        writer.U8(Priority);
        writer.U32(DeadInterval);
        writer.Address(Designated);
        writer.Address(Backup);
        foreach (var neighbour in Neighbours)
        {
            writer.Address(neighbour);
        }

        return writer.Length;
    }
}
