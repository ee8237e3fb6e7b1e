using System.Buffers.Binary;

namespace Emulator.Wire;

/// <summary>Fragmentation (RFC 791, 3.2), of packets that <see cref="Ipv4Header.Read"/> has accepted.</summary>
internal static class Ipv4Fragments
{
    private const int DontFragment = 0x4000;
    private const int MoreFragments = 0x2000;
    private const int OffsetMask = 0x1FFF;

    public static bool AreForbidden(ReadOnlySpan<byte> packet) => (Field(packet) & DontFragment) != 0;

    public static bool IsFirst(ReadOnlySpan<byte> packet) => (Field(packet) & OffsetMask) == 0;

    /// <summary>Empty if the header leaves no room for any data.</summary>
    public static List<byte[]> Split(ReadOnlySpan<byte> packet, int mtu)
    {
        var header = packet[..Ipv4Header.Read(packet, out var payload).Length].ToArray();
        var field = Field(packet);
        var step = (mtu - header.Length) & ~7;
        List<byte[]> fragments = [];
        for (var at = 0; at < payload.Length && step > 0; at += step)
        {
            byte[] fragment = [.. header, .. payload[at..Math.Min(at + step, payload.Length)]];
            var offset = ((field & OffsetMask) + (at / 8)) & OffsetMask;
            var writer = new WireWriter(fragment);
            writer.Patch(2, fragment.Length);
            writer.Patch(6, offset | (at + step < payload.Length ? MoreFragments : field & MoreFragments));
            writer.Patch(10, 0);
            writer.Patch(10, InternetChecksum.Of(fragment.AsSpan(0, header.Length)));
            fragments.Add(fragment);
            BlankUncopied(header.AsSpan(Ipv4Header.ShortestLength));
        }

        return fragments;
    }

    private static int Field(ReadOnlySpan<byte> packet) => BinaryPrimitives.ReadUInt16BigEndian(packet[6..]);

    /// <summary>Options without the copied flag belong in the first fragment only. They become no-operations.</summary>
    private static void BlankUncopied(Span<byte> options)
    {
        const byte noOperation = 1,
            copied = 0x80;
        while (options is [not 0 and var type, var stated, ..])
        {
            var length = type == noOperation ? 1 : Math.Clamp(stated, 2, options.Length);
            if (type < copied)
            {
                options[..length].Fill(noOperation);
            }

            options = options[length..];
        }
    }
}
