using Emulator.Wire.Mpls;

namespace Emulator.Wire.Captures;

/// <summary>The LINKTYPE numbers that we read.</summary>
internal enum LinkType : ushort
{
    Loopback = 0,
    Ethernet = 1,
    Ppp = 9,
    PppSerial = 50,
    Raw = 101,
    CiscoHdlc = 104,
    LinuxCooked = 113,
    Ipv4 = 228,
    LinuxCooked2 = 276,
}

/// <summary>What comes before a captured frame's IPv4 packet. Only Ethernet has addresses, which are otherwise zero.</summary>
/// <param name="Label">The top of the label stack.</param>
/// <param name="PacketAt">Where the packet begins.</param>
internal readonly record struct LinkLayer(Mac Source, Mac Destination, int? Label, int PacketAt)
{
    private const int Vlan = 0x8100;
    private const int ServiceVlan = 0x88A8;

    /// <summary>Null for a frame that holds neither IPv4 nor MPLS.</summary>
    public static LinkLayer? Read(LinkType link, ReadOnlySpan<byte> frame)
    {
        var reader = new WireReader(frame);
        var addresses = link == LinkType.Ethernet ? reader.Take(2 * Mac.Length) : new byte[2 * Mac.Length];
        var type = Type(link, ref reader);
        while (type is Vlan or ServiceVlan)
        {
            type = (ushort)reader.U32();
        }

        var at = frame.Length - reader.Rest.Length;
        var layer = new LinkLayer(Mac.Read(addresses[Mac.Length..]), Mac.Read(addresses), null, at);
        return (EtherType)type switch
        {
            EtherType.Ipv4 => layer,
            EtherType.Mpls => layer with
            {
                Label = LabelEntry.Read(reader.Rest).Label,
                PacketAt = at + LabelStack.Length(reader.Rest),
            },
            _ => null,
        };
    }

    /// <summary>Reads the rest of the header, and gives the content's EtherType.</summary>
    private static int Type(LinkType link, ref WireReader reader)
    {
        switch (link)
        {
            case LinkType.Ethernet:
                return reader.U16();
            case LinkType.CiscoHdlc:
                return (ushort)reader.U32();
            case LinkType.LinuxCooked:
                reader.Take(14);
                return reader.U16();
            case LinkType.LinuxCooked2:
                return new WireReader(reader.Take(20)).U16();
            case LinkType.Ppp or LinkType.PppSerial:
                reader.Take(reader.Rest is [0xFF, 0x03, ..] ? 2 : 0);
                return reader.U16() switch
                {
                    0x0021 => (int)EtherType.Ipv4,
                    0x0281 => (int)EtherType.Mpls,
                    _ => 0,
                };
            case LinkType.Loopback:
                // The address family is in the byte order of the machine that captured.
                return reader.U32() is 2 or 2 << 24 ? (int)EtherType.Ipv4 : 0;
            case LinkType.Raw or LinkType.Ipv4:
                return reader.Rest is [>= 0x40 and < 0x50, ..] ? (int)EtherType.Ipv4 : 0;
            default:
                return 0;
        }
    }
}
