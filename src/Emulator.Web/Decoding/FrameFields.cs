using System.Buffers.Binary;
using System.Collections;
using System.Reflection;
using System.Text.RegularExpressions;
using Emulator.Model;
using Emulator.Web.Recording;
using Emulator.Wire;
using Emulator.Wire.Bfd;
using Emulator.Wire.Ospf;
using Emulator.Wire.Rsvp;

namespace Emulator.Web.Decoding;

/// <param name="About">What the field is for, where a learner would wonder.</param>
internal sealed record Field(string Name, string Value, IReadOnlyList<Field>? Children = null, string? About = null);

/// <param name="Bytes">The frame, in hexadecimal.</param>
internal sealed record Decode(string? About, IReadOnlyList<Field> Layers, string Bytes);

/// <summary>
/// A frame, field by field, as the routers' own decoders read it. It walks the decoded records by reflection, so an object
/// that a codec learns appears here too. Addresses and failures get the names that they have in the lab.
/// </summary>
internal sealed partial class FrameFields(LabIndex index)
{
    private const int MostItems = 12;

    public static RsvpMessage Rsvp(ReadOnlySpan<byte> frame)
    {
        Ipv4Header.Read(frame[Ethernet.HeaderLength..], out var payload);
        return RsvpMessage.Decode(payload);
    }

    /// <summary>For a frame that <see cref="MessageLog"/> kept.</summary>
    public Decode Of(byte[] frame)
    {
        var ip = Ipv4Header.Read(frame.AsSpan(Ethernet.HeaderLength), out var payload);
        var (kind, layer) = ip.Protocol switch
        {
            IpProtocol.Rsvp => RsvpLayer(RsvpMessage.Decode(payload)),
            IpProtocol.Ospf => OspfLayer(payload),
            _ => BfdLayer(payload),
        };
        Field[] layers =
        [
            new(
                "Ethernet",
                $"{frame.Length} bytes",
                [Walk("Destination", Ethernet.Destination(frame)), Walk("Source", Mac.Read(frame.AsSpan(Mac.Length)))]
            ),
            new("IPv4", $"{ip.Source} → {ip.Destination}", Members(ip)),
            layer,
        ];
        return new Decode(Glossary.Messages.GetValueOrDefault(kind), layers, Convert.ToHexStringLower(frame));
    }

    [GeneratedRegex("(?<=[a-z])(?=[A-Z])")]
    private static partial Regex WordBreak();

    private static string Words(string name) =>
        string.Join(
            ' ',
            WordBreak()
                .Split(name)
                .Select(
                    (word, i) =>
                        Glossary.Acronyms.Contains(word) ? word.ToUpperInvariant()
                        : i == 0 ? word
                        : word.ToLowerInvariant()
                )
        );

    private static string Rate(double bits) => double.IsFinite(bits) ? Units.Bandwidth((long)bits) : "unlimited";

    private (string, Field) RsvpLayer(RsvpMessage message) =>
        ($"{message.Type}", new Field("RSVP", $"{message.Type}", Members(message)));

    private (string, Field) BfdLayer(ReadOnlySpan<byte> datagram)
    {
        var udp = Udp.Read(datagram, out var payload);
        var packet = BfdPacket.Read(payload);
        return ("BFD", new Field("BFD", $"{packet.State}, to UDP port {udp.DestinationPort}", Members(packet)));
    }

    private (string, Field) OspfLayer(ReadOnlySpan<byte> packet)
    {
        var header = OspfHeader.Read(packet, out var body);
        List<Field> fields = [Walk("Router id", header.RouterId), Walk("Area", header.Area)];
        switch (header.Type)
        {
            case OspfPacketType.Hello:
                fields.AddRange(Members(Hello.Read(body)));
                break;
            case OspfPacketType.DatabaseDescription:
                fields.AddRange(Members(DatabaseDescription.Read(body)));
                break;
            case OspfPacketType.LinkStateRequest:
                fields.Add(Walk("Requests", body.ToArray().Chunk(LsaKey.Size).Select(key => LsaKey.Read(key)).ToList()));
                break;
            case OspfPacketType.LinkStateAck:
                fields.Add(Walk("Headers", body.ToArray().Chunk(LsaHeader.Size).Select(lsa => LsaHeader.Read(lsa)).ToList()));
                break;
            default:
                fields.Add(Walk("LSAs", BinaryPrimitives.ReadUInt32BigEndian(body)));
                foreach (var lsa in new LsaEnumerator(body))
                {
                    fields.Add(LsaField(LsaHeader.Read(lsa), lsa[LsaHeader.Size..]));
                }

                break;
        }

        return ($"{header.Type}", new Field("OSPF", Words($"{header.Type}"), fields));
    }

    private Field LsaField(LsaHeader header, ReadOnlySpan<byte> body)
    {
        var (name, content) = (header.Key.Type, header.Key.OpaqueType) switch
        {
            (LsaType.Router, _) => ("Router LSA", RouterLsa.Decode(body)),
            (LsaType.Network, _) => ("Network LSA", NetworkLsa.Decode(body)),
            (_, OpaqueType.TrafficEngineering) => ("TE LSA", TeLsa.Decode(body)),
            (_, RouterInformationLsa.Opaque) => ("Router information LSA", RouterInformationLsa.Decode(body)),
            (_, ExtendedPrefixLsa.Opaque) => ("Extended prefix LSA", ExtendedPrefixLsa.Decode(body)),
            (_, ExtendedLinkLsa.Opaque) => ("Extended link LSA", ExtendedLinkLsa.Decode(body)),
            (_, OpaqueType.GRow) => ("G row LSA", GRowLsa.Decode(body)),
            (_, OpaqueType.Fmt) => ("FMT LSA", FmtLsa.Decode(body)),
            (_, PartialMatrixLsa.Opaque) => ("Partial G LSA", PartialMatrixLsa.Decode(body)),
            (_, OverlayLsa.Edge) => ("Edge LSA", EdgeLsa.Decode(body)),
            (_, IntraPathLsa.Opaque) => ("Intra-path LSA", IntraPathLsa.Decode(body)),
            _ => ($"Opaque LSA of type {header.Key.OpaqueType}", (object?)null),
        };
        return new Field(
            name,
            $"from {index.Owner(header.Key.Router)}",
            [Walk("Header", header), .. content is null ? [] : Members(content)],
            Glossary.Fields.GetValueOrDefault(name)
        );
    }

    private List<Field> Members(object record) =>
        [
            .. record
                .GetType()
                .GetProperties(BindingFlags.Public | BindingFlags.Instance)
                .Where(property => property.GetIndexParameters().Length == 0 && !property.PropertyType.IsByRefLike)
                .Select(property => (property.Name, Value: property.GetValue(record)))
                .Where(member => member.Value is not (null or Array { Length: 0 }))
                .Select(member =>
                    Walk(Words(member.Name), member.Value!) with
                    {
                        About = Glossary.Fields.GetValueOrDefault($"{record.GetType().Name}.{member.Name}"),
                    }
                ),
        ];

    private Field Walk(string name, object value)
    {
        if (Scalar(value) is { } text)
        {
            return new Field(name, text);
        }

        if (value is not IList list)
        {
            return new Field(name, "", Members(value));
        }

        List<Field> items = [.. list.Cast<object>().Take(MostItems).Select((item, i) => Walk($"{i + 1}", item))];
        if (list.Count > MostItems)
        {
            items.Add(new Field("…", $"{list.Count - MostItems} more"));
        }

        return new Field(name, "", items is [{ Children: { } only }] ? only : items);
    }

    private string? Scalar(object value) =>
        value switch
        {
            Ipv4 address => index.Owner(address) is { } owner ? $"{address} ({owner})" : $"{address}",
            FailureId failure => index.Name(failure),
            GCell cell => $"{Rate(cell.Bandwidth)} if {index.Name(cell.Failure)} fails",
            ExplicitHop hop => Scalar(hop.Address) + (hop.Loose ? ", loose" : ""),
            RecordedHop { Unknown: { } raw } => $"subobject {raw.Type}",
            RecordedHop hop => hop.Address is { } address ? Scalar(address) : $"label {hop.Label}",
            TokenBucket bucket => $"rate {Rate(8.0 * bucket.Rate)}, bucket {bucket.Size} bytes",

            // The codecs hold every bandwidth in one of these two types: bytes a second as on the wire, or bits a second.
            float bytes => Rate(8.0 * bytes),
            long bits => Rate(bits),
            TimeSpan time => Units.Time(time),
            bool flag => flag ? "yes" : "no",
            byte[] bytes => Convert.ToHexStringLower(bytes),
            string or Enum or Mac or IConvertible => $"{value}",
            _ => null,
        };
}
