using System.Buffers.Binary;

namespace Emulator.Wire;

internal enum EtherType : ushort
{
    Ipv4 = 0x0800,
    Arp = 0x0806,
    Mpls = 0x8847,
}

/// <summary>The Ethernet II header, read and written in place.</summary>
internal static class Ethernet
{
    public const int HeaderLength = 14;

    public static Mac Destination(ReadOnlySpan<byte> frame) => Mac.Read(Header(frame));

    public static EtherType Type(ReadOnlySpan<byte> frame) =>
        (EtherType)BinaryPrimitives.ReadUInt16BigEndian(Header(frame)[12..]);

    public static void Write(Span<byte> frame, Mac destination, Mac source, EtherType type)
    {
        destination.Write(frame);
        source.Write(frame[Mac.Length..]);
        BinaryPrimitives.WriteUInt16BigEndian(frame[12..], (ushort)type);
    }

    private static ReadOnlySpan<byte> Header(ReadOnlySpan<byte> frame)
    {
        WireFormatException.Unless(frame.Length >= HeaderLength, WireFault.Truncated, "Ethernet header");
        return frame;
    }
}
