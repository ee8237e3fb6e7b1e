using System.Buffers.Binary;

namespace Emulator.Wire.Ospf;

/// <summary>One instance of an LSA: immutable bytes, flooded as they came.</summary>
internal sealed class Lsa
{
    private const int AgeLength = 2;
    private const int ChecksumAt = 16;

    private static readonly object Unread = new();

    private readonly byte[] bytes;
    private object? content = Unread;

    private Lsa(byte[] bytes)
    {
        this.bytes = bytes;
        Header = LsaHeader.Read(bytes);
    }

    public LsaHeader Header { get; }

    public ReadOnlySpan<byte> Body => bytes.AsSpan(LsaHeader.Size);

    public static Lsa Copy(ReadOnlySpan<byte> bytes) => new(bytes.ToArray());

    public static Lsa Create(LsaKey key, byte options, int sequence, ReadOnlySpan<byte> body)
    {
        var bytes = new byte[LsaHeader.Size + body.Length];
        new LsaHeader(Age: 0, options, key, sequence, Checksum: 0, (ushort)bytes.Length).Write(bytes);
        body.CopyTo(bytes.AsSpan(LsaHeader.Size));

        // RFC 905, annex B: the two bytes that bring both of Fletcher's sums to zero.
        var (c0, c1) = Fletcher(bytes);
        var after = bytes.Length - ChecksumAt - 1;
        bytes[ChecksumAt] = NonZero((after * c0) - c1);
        bytes[ChecksumAt + 1] = NonZero(c1 - ((after + 1) * c0));
        return new Lsa(bytes);

        static byte NonZero(int value) => (byte)(value % 255 is var rest && rest <= 0 ? rest + 255 : rest);
    }

    /// <summary>RFC 2328, 12.1.7.</summary>
    public static bool ChecksumHolds(ReadOnlySpan<byte> bytes) => Fletcher(bytes) == (0, 0);

    /// <summary>Whether these are the same bytes, but for the age.</summary>
    public bool Matches(ReadOnlySpan<byte> other) => other[AgeLength..].SequenceEqual(bytes.AsSpan(AgeLength));

    /// <summary>The body, decoded at the first call; null when it is malformed.</summary>
    public T? Read<T>(Func<ReadOnlySpan<byte>, T?> decode)
        where T : class
    {
        try
        {
            return (T?)(content == Unread ? content = decode(Body) : content);
        }
        catch (WireFormatException)
        {
            return (T?)(content = null);
        }
    }

    public void WriteTo(Span<byte> destination, ushort age)
    {
        bytes.CopyTo(destination);
        BinaryPrimitives.WriteUInt16BigEndian(destination, age);
    }

    private static (int C0, int C1) Fletcher(ReadOnlySpan<byte> lsa)
    {
        long c0 = 0,
            c1 = 0;
        foreach (var octet in lsa[AgeLength..])
        {
            c0 += octet;
            c1 += c0;
        }

        return ((int)(c0 % 255), (int)(c1 % 255));
    }
}

/// <summary>The LSAs of a link state update's body (RFC 2328, A.3.5), without copying them.</summary>
internal ref struct LsaEnumerator
{
    private WireReader reader;
    private uint left;

    public LsaEnumerator(ReadOnlySpan<byte> body)
    {
        reader = new WireReader(body);
        left = reader.U32();
    }

    public ReadOnlySpan<byte> Current { get; private set; }

    public readonly LsaEnumerator GetEnumerator() => this;

    public bool MoveNext()
    {
        if (left == 0)
        {
            return false;
        }

        left--;
        var length =
            reader.Rest.Length < LsaHeader.Size ? 0 : BinaryPrimitives.ReadUInt16BigEndian(reader.Rest[(LsaHeader.Size - 2)..]);
        WireFormatException.Unless(length >= LsaHeader.Size, WireFault.BadLength, "LSA");
        Current = reader.Take(length);
        return true;
    }
}
