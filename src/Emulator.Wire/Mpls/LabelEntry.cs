using System.Buffers.Binary;

namespace Emulator.Wire.Mpls;

/// <summary>One entry of a label stack (RFC 3032, 2.1).</summary>
internal readonly record struct LabelEntry(int Label, int TrafficClass, bool Bottom, byte Ttl)
{
    public const int Length = 4;
    public const int Ipv4ExplicitNull = 0;
    public const int ImplicitNull = 3;
    public const int LastLabel = (1 << 20) - 1;

    public static LabelEntry Read(ReadOnlySpan<byte> bytes)
    {
        var word = new WireReader(bytes).U32();
        return new LabelEntry((int)(word >> 12), (int)(word >> 9) & 7, (word & 0x100) != 0, (byte)word);
    }

    public void Write(Span<byte> bytes) =>
        BinaryPrimitives.WriteInt32BigEndian(bytes, (Label << 12) | (TrafficClass << 9) | (Bottom ? 0x100 : 0) | Ttl);
}
