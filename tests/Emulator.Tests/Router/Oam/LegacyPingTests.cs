using Emulator.Tests.Router.Bench;
using Emulator.Tests.Support;
using Emulator.Tests.Wire;
using Emulator.Wire;
using Emulator.Wire.Mpls;

namespace Emulator.Tests.Router.Oam;

public class LegacyPingTests
{
    [Fact]
    public void ATraceWithTheOlderMappingIsAnsweredInKindAndInNtpTime()
    {
        var bench = RouterBench.Adjacent();
        var path = bench.Path();
        var label = bench.Establish(path, label: 77);
        var request = new byte[200];
        var length = new EchoMessage(EchoType.Request, 1, 1)
        {
            Fecs = [new RsvpFec(path.Session!.Value, path.Sender!.Value)],
        }.Write(request);

        // TLV 2: MTU 1500, numbered, our address twice, four bytes of multipath information, and the label as given by RSVP-TE.
        var mapping = Convert.FromHexString(
            $"00020018 05dc0100 0a000002 0a000002 02000004 7f000001 {label:x5}104".Replace(" ", "")
        );
        bench.West.LabelTtl = 1;
        bench.West.SendUdp(
            new Ipv4Header(bench.West.Address, EchoMessage.Destination, IpProtocol.Udp, 1),
            EchoMessage.Port,
            [.. request[..length], .. mapping],
            label
        );

        using var folder = new TempFolder();
        var reply = bench.West.Heard.Single(packet => packet.Header.Protocol == IpProtocol.Udp);
        byte[] frame = [.. new byte[Ethernet.HeaderLength + reply.Header.Length], .. reply.Payload];
        Ethernet.Write(frame, default, default, EtherType.Ipv4);
        reply.Header.Write(frame.AsSpan(Ethernet.HeaderLength), reply.Payload.Length);
        using (var writer = new PcapngWriter(File.Create(folder["reply.pcapng"])))
        {
            writer.Write(writer.AddInterface("eth1"), bench.Now, frame);
        }

        var row = Assert.Single(
            Pcap.Tshark(
                folder["reply.pcapng"],
                "mpls-echo",
                "mpls_echo.return_code",
                "mpls_echo.tlv.type",
                "mpls_echo.tlv.ds_map.ds_ip",
                "mpls_echo.tlv.ds_map.mp_label",
                "mpls_echo.timestamp_rec"
            )
        );
        Assert.Equal(["8", "2", $"{bench.East.Address}", "77"], row[..4]);
        Assert.Contains("1970", row[4]);
    }
}
