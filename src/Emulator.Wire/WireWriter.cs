using System.Buffers.Binary;

namespace Emulator.Wire;

/// <summary>Writes fields in network byte order, into a buffer that the caller has made long enough.</summary>
internal ref struct WireWriter(Span<byte> buffer)
{
    private readonly Span<byte> buffer = buffer;

    public int Length { get; private set; }

    public readonly Span<byte> Written => buffer[..Length];

    public void U8(int value) => buffer[Length++] = (byte)value;

    public void U16(int value) => BinaryPrimitives.WriteUInt16BigEndian(Next(2), (ushort)value);

    public void U32(uint value) => BinaryPrimitives.WriteUInt32BigEndian(Next(4), value);

    public void U64(ulong value) => BinaryPrimitives.WriteUInt64BigEndian(Next(8), value);

    public void F32(float value) => BinaryPrimitives.WriteSingleBigEndian(Next(4), value);

    /// <summary>Unsigned LEB128: seven bits to a byte, lowest first, with the top bit set on all bytes but the last.</summary>
    public void Varint(long value)
    {
        for (; value > 0x7F; value >>= 7)
        {
            U8((byte)value | 0x80);
        }

        U8((int)value);
    }

    public static int VarintLength(long value) => (int)(long.Log2(value) / 7) + 1;

    public void Address(Ipv4 address) => U32(address.Value);

    public void Bytes(scoped ReadOnlySpan<byte> bytes) => bytes.CopyTo(Next(bytes.Length));

    /// <summary>Zeroes up to a multiple of four bytes.</summary>
    public void Pad() => Next(-Length & 3).Clear();

    /// <summary>Fills in a 16-bit field that was written earlier, such as a length.</summary>
    public readonly void Patch(int at, int value) => BinaryPrimitives.WriteUInt16BigEndian(buffer[at..], (ushort)value);

    /// <summary>The header of a TLV (RFC 3630, 2.3.2).</summary>
    public void Tlv(int type, int length)
    {
        U16(type);
        U16(length);
    }

    private Span<byte> Next(int length) => buffer.Slice((Length += length) - length, length);
}
