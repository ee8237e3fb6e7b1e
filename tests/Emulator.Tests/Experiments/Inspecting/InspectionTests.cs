using System.Text.Json.Nodes;
using Emulator.Experiments.Inspecting;
using Emulator.Model;
using Emulator.Simulation;
using Emulator.Tests.Support;
using Emulator.Tests.Wire;

namespace Emulator.Tests.Experiments.Inspecting;

public sealed class InspectionTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void EverySharedCaptureGivesTheFramesAndLspsThatTsharkFinds() =>
        Assert.All(Directory.GetFiles(Needs.Shared("data/captures"), "*.pcap"), path =>
        {
            var inspection = CaptureFile.Inspect(new Problems(path), stop: TestContext.Current.CancellationToken);
            var rows = Pcap.Tshark(path, "not icmp or mpls", "frame.protocols", "rsvp.session.tunnel_id", "rsvp.sender.lsp_id");

            Assert.DoesNotContain(FrameKind.Undecodable, inspection.Frames.Keys);
            Assert.All(
                [
                    (FrameKind.Rsvp, ":rsvp"),
                    (FrameKind.Ospf, ":ospf"),
                    (FrameKind.Bfd, ":bfd"),
                    (FrameKind.LspPing, ":mpls-echo"),
                ],
                kind =>
                    Assert.Equal(
                        rows.Count(row => row[0].EndsWith(kind.Item2, StringComparison.Ordinal)),
                        inspection.Frames.GetValueOrDefault(kind.Item1)
                    )
            );
            Assert.Equal(
                rows.Where(row => row[2] != "").Select(row => $"{row[1]} {row[2]}").Distinct().Order(),
                inspection
                    .Tunnels.SelectMany(tunnel => tunnel.Lsps.Keys, (tunnel, lsp) => $"{tunnel.Session.TunnelId} {lsp.LspId}")
                    .Order()
            );
        });

    [Theory]
    [InlineData("ssr", "A, B", "")]
    [InlineData("ssr", "B, C", ", mode: silent")]
    [InlineData("none", "B, C", "")]
    [InlineData("bypass", "A, B", ", mode: silent")]
    [InlineData("detour", "B, C", "")]
    [InlineData("segments", "B, C", ", mode: silent")]
    [InlineData("spm", "B, C", ", mode: silent")]
    [InlineData("ssp", "B, C", "")]
    public void OurOwnCaptureShowsTheOutageThatTheRunReported(string scheme, string link, string mode) =>
        Assert.All(scheme == "ssr" ? ["own", "implicit-null"] : (string[])["own"], label =>
        {
            var lab = TestLab.Parse(
                TestLab.Ring + $"events: [{{at: 1s, fail: {{link: [{link}]{mode}}}}}]",
                $"protection.scheme={scheme}",
                $"signalling.egress-label={label}"
            );
            var reported = VirtualRun
                .Of(lab, File.Create(folder["run.pcapng"]), stop: TestContext.Current.CancellationToken)
                .Events[0]
                .Tunnels.Single();

            var found = Assert.Single(
                CaptureFile.Inspect(new Problems(folder["run.pcapng"]), stop: TestContext.Current.CancellationToken).Failovers()
            );
            Assert.Equal((reported.Outage, reported.LostProbes), (found.Outage?.Length, found.Outage?.Probes));
            Assert.Equal(mode != "", found.Detected is not null);
        });

    [Fact]
    public void TheCommandReadsWhatOtherToolsWrite()
    {
        var path = Needs.Shared("data/captures/traffic_P3-P7.pcap");
        var expected = Shell.Mplsemu("inspect", path, "--json").Output;
        // LSP 13 is torn down after LSP 27 has replaced it, which is no failover.
        Assert.Equal("ResvTear", (string?)JsonNode.Parse(expected)!["lsps"]![0]!["endedBy"]);
        Assert.Empty(JsonNode.Parse(expected)!["failovers"]!.AsArray());

        Assert.All(["pcapng", "nsecpcap"], format =>
        {
            Assert.Equal(0, Shell.Run(Needs.Program("tshark"), ["-r", path, "-F", format, "-w", folder[format]]).ExitCode);
            Assert.Equal(expected, Shell.Mplsemu("inspect", folder[format], "--json").Output);
        });
        Assert.Contains("ResvTear LSP 13", Shell.Mplsemu("inspect", path, "--ladder", "10.255.0.7/20").Output);
    }

    [Fact]
    public void ADamagedFileIsReadOrRefusedWithAReason()
    {
        var lab = TestLab.Parse(TestLab.Ring, "detection.bfd=false");
        VirtualRun.Of(lab, File.Create(folder["run.pcapng"]), stop: TestContext.Current.CancellationToken);
        byte[][] files =
        [
            File.ReadAllBytes(folder["run.pcapng"]),
            File.ReadAllBytes(Needs.Shared("data/captures/lspping-fec-rsvp.pcap")),
        ];
        var random = new Random(1);
        for (var i = 0; i < Fuzz.Cases(100); i++)
        {
            File.WriteAllBytes(folder["damaged"], Fuzz.Damage(files[i % 2], random));
            var error = Record.Exception(() =>
                CaptureFile.Inspect(new Problems(folder["damaged"]), TestContext.Current.CancellationToken).Failovers()
            );
            Assert.True(error is null or InputException, $"{error}");
        }
    }
}
