namespace Emulator.Wire.Ospf;

/// <summary>RFC 2328, A.3.3.</summary>
internal sealed record DatabaseDescription
{
    public ushort Mtu { get; init; }

    public byte Options { get; init; }

    public bool Init { get; init; }

    public bool More { get; init; }

    public bool Master { get; init; }

    public uint Sequence { get; init; }

    public LsaHeader[] Headers { get; init; } = [];

    public static DatabaseDescription Read(ReadOnlySpan<byte> body)
    {
        var reader = new WireReader(body);
        var mtu = reader.U16();
        var options = reader.U8();
        var flags = reader.U8();
        var sequence = reader.U32();
        List<LsaHeader> headers = [];
        while (!reader.IsEmpty)
        {
            headers.Add(LsaHeader.Read(reader.Take(LsaHeader.Size)));
        }

        return new DatabaseDescription
        {
            Mtu = mtu,
            Options = options,
            Init = (flags & 4) != 0,
            More = (flags & 2) != 0,
            Master = (flags & 1) != 0,
            Sequence = sequence,
            Headers = [.. headers],
        };
    }

    public int Write(Span<byte> body)
    {
        var writer = new WireWriter(body);
        writer.U16(Mtu);
        writer.U8(Options);
        writer.U8((Init ? 4 : 0) | (More ? 2 : 0) | (Master ? 1 : 0));
        writer.U32(Sequence);
        for (var i = 0; i < Headers.Length; i++)
        {
            Headers[i].Write(body[(writer.Length + (i * LsaHeader.Size))..]);
        }

        return writer.Length + (Headers.Length * LsaHeader.Size);
    }
}
