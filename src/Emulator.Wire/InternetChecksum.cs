using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.InteropServices;

namespace Emulator.Wire;

/// <summary>RFC 1071. Over bytes that hold their own correct checksum, the result is zero.</summary>
internal static class InternetChecksum
{
    /// <param name="extra">A sum of further 16-bit words, such as a pseudo-header.</param>
    public static ushort Of(ReadOnlySpan<byte> bytes, ulong extra = 0)
    {
        // Section 2 (B) and (C): the sum may be taken in the machine's own byte order and in wider words.
        var vectors = MemoryMarshal.Cast<byte, Vector<uint>>(bytes);
        var lanes = Vector<uint>.Zero;
        foreach (var vector in vectors)
        {
            lanes += (vector & new Vector<uint>(ushort.MaxValue)) + (vector >>> 16);
        }

        ulong native = Vector.Sum(lanes);
        foreach (var word in MemoryMarshal.Cast<byte, uint>(bytes[(vectors.Length * Vector<byte>.Count)..]))
        {
            native += word;
        }

        var sum = extra + (BitConverter.IsLittleEndian ? BinaryPrimitives.ReverseEndianness(Fold(native)) : Fold(native));
        for (var i = bytes.Length & ~3; i < bytes.Length; i++)
        {
            sum += (uint)bytes[i] << (i % 2 == 0 ? 8 : 0);
        }

        return (ushort)~Fold(sum);
    }

    private static ushort Fold(ulong sum)
    {
        while (sum > ushort.MaxValue)
        {
            sum = (sum & ushort.MaxValue) + (sum >> 16);
        }

        return (ushort)sum;
    }
}
