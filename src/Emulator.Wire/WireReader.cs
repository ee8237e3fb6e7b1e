using System.Buffers.Binary;

namespace Emulator.Wire;

/// <summary>Reads fields in network byte order. Reading past the end is a <see cref="WireFormatException"/>.</summary>
internal ref struct WireReader(ReadOnlySpan<byte> bytes)
{
    public ReadOnlySpan<byte> Rest { get; private set; } = bytes;

    public readonly bool IsEmpty => Rest.IsEmpty;

    public ReadOnlySpan<byte> Take(int length)
    {
        WireFormatException.Unless((uint)length <= (uint)Rest.Length, WireFault.Truncated, "field");
        var taken = Rest[..length];
        Rest = Rest[length..];
        return taken;
    }

    public byte U8() => Take(1)[0];

    public ushort U16() => BinaryPrimitives.ReadUInt16BigEndian(Take(2));

    public uint U32() => BinaryPrimitives.ReadUInt32BigEndian(Take(4));

    public ulong U64() => BinaryPrimitives.ReadUInt64BigEndian(Take(8));

    public float F32() => BinaryPrimitives.ReadSingleBigEndian(Take(4));

    public Ipv4 Address() => new(U32());

    /// <summary>The rightmost 20 bits of three bytes (RFC 8665, 2.1).</summary>
    public int Label() => ((U8() & 0x0F) << 16) | U16();

    /// <summary>Unsigned LEB128, of at most eight bytes.</summary>
    public long Varint()
    {
        long value = 0;
        for (var shift = 0; ; shift += 7)
        {
            WireFormatException.Unless(shift < 56, WireFault.BadLength, "varint");
            var octet = U8();
            value |= (long)(octet & 0x7F) << shift;
            if (octet < 0x80)
            {
                return value;
            }
        }
    }

    /// <summary>All that is left, as 32-bit words.</summary>
    public uint[] Words()
    {
        var words = new uint[(Rest.Length + 3) / 4];
        for (var i = 0; i < words.Length; i++)
        {
            words[i] = U32();
        }

        return words;
    }

    /// <summary>The next TLV of RFC 3630, 2.3.2. The last one's padding may be missing.</summary>
    public WireReader Tlv(out ushort type)
    {
        type = U16();
        var value = Take(U16());
        Take(Math.Min(-value.Length & 3, Rest.Length));
        return new WireReader(value);
    }
}
