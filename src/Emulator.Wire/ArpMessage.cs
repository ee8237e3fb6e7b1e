using System.Buffers.Binary;
using System.Net;
using System.Net.NetworkInformation;
using PacketDotNet;
using PacketDotNet.Utils;

namespace Emulator.Wire;

/// <summary>ARP for IPv4 over Ethernet (RFC 826). It is rare enough to go through PacketDotNet's objects.</summary>
internal sealed record ArpMessage(bool IsRequest, Mac SenderMac, Ipv4 Sender, Mac TargetMac, Ipv4 Target)
{
    private const int Length = 28;

    private static ReadOnlySpan<byte> Ipv4OverEthernet => [0, 1, 8, 0, 6, 4];

    public static ArpMessage Decode(ReadOnlySpan<byte> bytes)
    {
        WireFormatException.Unless(bytes.Length >= Length, WireFault.Truncated, "ARP");
        WireFormatException.Unless(bytes.StartsWith(Ipv4OverEthernet), WireFault.BadValue, "ARP address types");
        var packet = new ArpPacket(new ByteArraySegment(bytes[..Length].ToArray()));
        return new ArpMessage(
            packet.Operation == ArpOperation.Request,
            Mac.Read(packet.SenderHardwareAddress.GetAddressBytes()),
            new WireReader(packet.SenderProtocolAddress.GetAddressBytes()).Address(),
            Mac.Read(packet.TargetHardwareAddress.GetAddressBytes()),
            new WireReader(packet.TargetProtocolAddress.GetAddressBytes()).Address()
        );
    }

    public byte[] Encode() =>
        new ArpPacket(
            IsRequest ? ArpOperation.Request : ArpOperation.Response,
            Physical(TargetMac),
            Ip(Target),
            Physical(SenderMac),
            Ip(Sender)
        ).Bytes;

    private static PhysicalAddress Physical(Mac mac)
    {
        var bytes = new byte[Mac.Length];
        mac.Write(bytes);
        return new PhysicalAddress(bytes);
    }

    private static IPAddress Ip(Ipv4 address)
    {
        Span<byte> bytes = stackalloc byte[4];
        BinaryPrimitives.WriteUInt32BigEndian(bytes, address.Value);
        return new IPAddress(bytes);
    }
}
