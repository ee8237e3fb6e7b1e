using Emulator.Wire;
using Emulator.Wire.Bfd;
using Emulator.Wire.Ospf;
using Emulator.Wire.Rsvp;

namespace Emulator.Tests.Wire;

/// <summary>What our codecs read from an IP packet, under tshark's names and in its notation.</summary>
internal sealed class DecodedFields
{
    private readonly Dictionary<string, List<string>> values = [];

    public DecodedFields(byte[] packet)
    {
        switch (Ipv4Header.Read(packet, out var payload).Protocol)
        {
            case IpProtocol.Rsvp:
                Rsvp(RsvpMessage.Decode(payload));
                break;
            case IpProtocol.Ospf:
                Ospf(OspfHeader.Read(payload, out var body), body);
                break;
            default:
                Udp.Read(payload, out var data);
                Bfd(BfdPacket.Read(data));
                break;
        }
    }

    public IEnumerable<string> Names => values.Keys;

    public string this[string name] => string.Join(',', values.GetValueOrDefault(name, []));

    private void Add<T>(string name, params IEnumerable<T> some) =>
        (values[name] = values.GetValueOrDefault(name, [])).AddRange(some.Where(value => value is not null).Select(Text));

    private static string Text<T>(T value) =>
        value switch
        {
            float number => $"{number:g6}",
            bool flag => flag ? "1" : "0",
            Enum member => $"{member:d}",
            _ => $"{value}",
        };

    private void Bfd(BfdPacket packet)
    {
        Add("bfd.sta", [$"0x{(int)packet.State:x2}"]);
        Add("bfd.diag", [$"0x{(int)packet.Diagnostic:x2}"]);
        Add("bfd.flags.p", packet.Poll);
        Add("bfd.flags.f", packet.Final);
        Add("bfd.flags.a", packet.Authenticated);
        Add("bfd.detect_time_multiplier", packet.DetectMultiplier);
        Add("bfd.my_discriminator", [$"0x{packet.MyDiscriminator:x8}"]);
        Add("bfd.your_discriminator", [$"0x{packet.YourDiscriminator:x8}"]);
        Add("bfd.desired_min_tx_interval", packet.DesiredMinTx.TotalMicroseconds);
        Add("bfd.required_min_rx_interval", packet.RequiredMinRx.TotalMicroseconds);
    }

    private void Rsvp(RsvpMessage message)
    {
        var senders = message.Filters.Select(filter => (Sender?)filter.Sender).Prepend(message.Sender).ToList();
        var recorded = message.RecordRoute.Concat(message.Filters.SelectMany(filter => filter.RecordRoute)).ToList();
        Add("rsvp.msg", message.Type);
        Add("rsvp.sending_ttl", message.SendTtl);
        Add("rsvp.session.ip", message.Session?.Tail);
        Add("rsvp.session.tunnel_id", message.Session?.TunnelId);
        Add("rsvp.session.ext_tunnel_id", message.Session?.ExtendedTunnelId.Value);
        Add("rsvp.hop.neighbor_address_ipv4", message.Hop?.Address);
        Add("rsvp.hop.logical_interface", message.Hop?.Handle);
        Add("rsvp.refresh_interval", message.Refresh?.TotalMilliseconds);
        Add<Ipv4?>(
            "rsvp.ero_rro_subobjects.ipv4_hop",
            [.. message.ExplicitRoute.Select(hop => hop.Address), .. recorded.Select(hop => hop.Address)]
        );
        Add("rsvp.ero_rro_subobjects.label", recorded.Select(hop => hop.Label));
        Add("rsvp.session_attribute.setup_priority", message.SessionAttribute?.Setup);
        Add("rsvp.session_attribute.hold_priority", message.SessionAttribute?.Hold);
        Add("rsvp.sa.flags.local", message.SessionAttribute?.Flags.HasFlag(SessionFlags.LocalProtection));
        Add("rsvp.session_attribute.name", [message.SessionAttribute?.Name]);
        Add("rsvp.sender.ip", senders.Select(sender => sender?.Address));
        Add("rsvp.sender.lsp_id", senders.Select(sender => sender?.LspId));
        Add("rsvp.tspec.token_bucket_rate", message.Tspec?.Rate);
        Add("rsvp.flowspec.token_bucket_rate", message.Flowspec?.Rate);
        Add("rsvp.style.style", [message.Style is { } style ? $"0x{(int)style:x6}" : null]);
        Add("rsvp.label.label", message.Filters.Select(filter => filter.Label));
        Add("rsvp.error.error_node_ipv4", message.Error?.Node);
        Add("rsvp.error.error_code", message.Error?.Code);
        Add("rsvp.error_value", message.Error?.Value);
    }

    private void Ospf(OspfHeader header, ReadOnlySpan<byte> body)
    {
        Add("ospf.msg", header.Type);
        Add("ospf.srcrouter", header.RouterId);
        Add("ospf.area_id", header.Area);
        switch (header.Type)
        {
            case OspfPacketType.Hello:
                var hello = Hello.Read(body);
                Add("ospf.hello.network_mask", hello.NetworkMask);
                Add("ospf.hello.hello_interval", hello.HelloInterval);
                Add("ospf.hello.router_dead_interval", hello.DeadInterval);
                Add<Ipv4>("ospf.hello.active_neighbor", hello.Neighbours);
                break;
            case OspfPacketType.DatabaseDescription:
                var description = DatabaseDescription.Read(body);
                Add("ospf.db.interface_mtu", description.Mtu);
                Add("ospf.db.dd_sequence", description.Sequence);
                Add("ospf.dbd.i", description.Init);
                Add("ospf.dbd.m", description.More);
                Add("ospf.dbd.ms", description.Master);
                Array.ForEach(description.Headers, Header);
                break;
            case OspfPacketType.LinkStateRequest:
                foreach (var key in body.ToArray().Chunk(LsaKey.Size).Select(bytes => LsaKey.Read(bytes)))
                {
                    Add("ospf.link_state_id", key.Id);
                    Add("ospf.advrouter", key.Router);
                }

                break;
            case OspfPacketType.LinkStateAck:
                body.ToArray().Chunk(LsaHeader.Size).ToList().ForEach(bytes => Header(LsaHeader.Read(bytes)));
                break;
            default:
                foreach (var bytes in new LsaEnumerator(body))
                {
                    Assert.True(Lsa.ChecksumHolds(bytes));
                    Body(Lsa.Copy(bytes));
                }

                break;
        }
    }

    private void Header(LsaHeader header)
    {
        Add("ospf.advrouter", header.Key.Router);
        Add("ospf.lsa.age", header.Age);
        Add("ospf.lsa.seqnum", [$"0x{header.Sequence:x8}"]);
        Add("ospf.lsa.chksum", [$"0x{header.Checksum:x4}"]);
    }

    private void Body(Lsa lsa)
    {
        Header(lsa.Header);
        var links = lsa.Header.Key.Type == LsaType.Router ? RouterLsa.Decode(lsa.Body).Links : [];
        Add("ospf.lsa.router.linkid", links.Select(link => link.Id));
        Add("ospf.lsa.router.linkdata", links.Select(link => link.Data));
        Add("ospf.lsa.router.metric0", links.Select(link => link.Metric));
        if (lsa.Header.Key is { Type: LsaType.AreaOpaque, OpaqueType: OpaqueType.TrafficEngineering })
        {
            var te = TeLsa.Decode(lsa.Body);
            Add("ospf.mpls.routerid", te.RouterAddress);
            Add("ospf.mpls.linkid", te.Link?.LinkId);
            Add("ospf.mpls.local_addr", te.Link?.LocalAddress);
            Add("ospf.mpls.remote_addr", te.Link?.RemoteAddress);
            Add("ospf.mpls.te_metric", te.Link?.Metric);
            Add<float?>("ospf.mpls.link_max_bw", [te.Link?.MaxBandwidth, te.Link?.MaxReservable]);
        }
    }
}
