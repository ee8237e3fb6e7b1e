using Emulator.Simulation;
using Emulator.Tests.Support;

namespace Emulator.Tests.Wire;

public class CaptureTests
{
    [Theory]
    [InlineData("traffic_P3-P7.pcap", 16 + 129)]
    [InlineData("frr-ospf-te-bfd.pcap", 45 + 1821)]
    [InlineData("freertr-rsvp.pcap", 4)]
    [InlineData("bfd-multihop.pcap", 40)]
    [InlineData("ospf-gmpls.pcap", 3)]
    public void OtherRoutersFramesDecodeToTheValuesThatTsharkGives(string file, int frames)
    {
        const string filter = "(rsvp or ospf or bfd) and not icmp";
        var path = Needs.Shared($"data/captures/{file}");
        var packets = Pcap.Packets(path);
        var ours = Pcap.Tshark(path, filter, "frame.number")
            .Select(row => new DecodedFields(packets[int.Parse(row[0]) - 1]))
            .ToList();
        var names = ours.SelectMany(frame => frame.Names).Distinct().ToList();

        Assert.Equal(frames, ours.Count);
        Assert.All(ours.Zip(Pcap.Tshark(path, filter, names)), frame =>
            Assert.Equal(
                names.Zip(frame.Second, (name, value) => $"{name}={value}"),
                names.Select(name => $"{name}={frame.First[name]}")
            )
        );
    }

    [Theory]
    [InlineData("none")]
    [InlineData("secret")]
    public void TsharkFindsNothingWrongInARun(string key)
    {
        using var folder = new TempFolder();
        var path = folder["run.pcapng"];
        var lab = TestLab.Parse(
            TestLab.Ring + "events: [{at: 0s, fail: {link: [B, C]}}, {at: 0.5s, repair: {link: [B, C]}}]",
            "protection.wait-to-restore=100ms",
            "signalling.refresh-interval=300ms",
            $"authentication.key={key}"
        );
        VirtualRun.Of(lab, File.Create(path), stop: TestContext.Current.CancellationToken);

        var frames = Pcap.Tshark(path, "frame", "frame.protocols", "rsvp.msg", "ospf.msg", "_ws.expert.message");
        Assert.DoesNotContain(frames, frame => frame[0].Contains("malformed"));

        // RFC 3209, 5.1 sends its Hello with a TTL of 1, on which tshark remarks.
        Assert.All(
            frames
                .Where(frame => frame[1] != "20")
                .SelectMany(frame => frame[3].Split(',', StringSplitOptions.RemoveEmptyEntries)),
            remark => Assert.Matches("^Unknown LSA Type 24[89]", remark)
        );

        // Path, Resv, PathErr, PathTear, Ack, Srefresh, Hello and Notify; and all five OSPF packets.
        Assert.Superset(new HashSet<string> { "1", "2", "3", "5", "13", "15", "20", "21" }, frames.Select(f => f[1]).ToHashSet());
        Assert.Equal(["", "1", "2", "3", "4", "5"], frames.Select(frame => frame[2]).Distinct().Order());
        Assert.Contains(frames, frame => frame[0].Contains("mpls"));

        // The RSVP and OSPF dissectors give their verdict on a checksum only as text.
        var text = Shell.Run(Needs.Program("tshark"), ["-n", "-r", path, "-O", "rsvp,ospf", "-Y", "rsvp or ospf"]).Output;
        Assert.Contains(key == "none" ? "[correct]" : "INTEGRITY", text);
        Assert.DoesNotContain("incorrect", text);
    }
}
