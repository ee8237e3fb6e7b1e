using CsCheck;
using Emulator.Model;
using Emulator.Router.Runtime;
using Emulator.Simulation;
using Emulator.Tests.Router.Recovery.Multipath;
using Emulator.Tests.Support;
using Emulator.Tests.Wire;
using Emulator.Wire;
using Emulator.Wire.Rsvp;

namespace Emulator.Tests.Router.Bfd;

public class LspBfdTests
{
    private const string ByLspBfd = "signalling.notification=lsp-bfd";

    [Theory]
    [InlineData("carrier", 10)]
    [InlineData("silent", 10)]
    [InlineData("silent", 4)]
    public void AnOrdinaryTunnelSwitchesWhenItsSessionExpires(string mode, int interval)
    {
        var result = TestLab.Run(
            TestLab.Ring + $"events: [{{at: 0s, fail: {{link: [B, C], mode: {mode}}}}}]",
            ByLspBfd,
            $"detection.lsp-bfd.interval={interval}ms"
        );

        // The last packet came up to one interval before the failure.
        var outcome = Assert.Single(result.Events[0].Tunnels);
        Assert.Equal((Notice.LspBfd, "ADEC"), (outcome.NotifiedBy, result.Spell(outcome.Path)));
        Assert.InRange(outcome.Outage.TotalMilliseconds, 2 * interval, (3 * interval) + 4);
    }

    [Fact]
    public void ItFindsABrokenLabelEntryThatNoLinkShows()
    {
        var (run, network) = TestLab.Parse(TestLab.Ring, ByLspBfd).Settled();
        List<LspLost> lost = [];
        run.Session.Heard += (_, _, heard) => lost.AddRange(heard is LspLost loss ? [loss] : []);

        network.Router(1)!.Labels.Release(network.Router(1)!.Rsvp.Lsps.All.Single().InLabel!.Value);
        run.Session.RunUntil(network.Now + TimeSpan.FromMilliseconds(40));

        Assert.Equal((Notice.LspBfd, true), (Assert.Single(lost).Notice, lost[0].CarriedTraffic));
    }

    [Fact]
    public void AFaultShorterThanTheHoldOffMovesNothing()
    {
        var result = TestLab.Run(
            TestLab.Ring + "events: [{at: 0s, fail: {link: [B, C]}}, {at: 60ms, repair: {link: [B, C]}}]",
            ByLspBfd,
            "detection.hold-off=100ms"
        );

        Assert.All(result.Events.SelectMany(each => each.Tunnels), tunnel => Assert.Null(tunnel.Move));
    }

    [Fact]
    public void SchemesThatRepairElsewhereRefuseIt() =>
        Assert.Contains(
            "LSP BFD tells only head-ends",
            Assert.Throws<InputException>(() => TestLab.Parse(TestLab.Ring, ByLspBfd, "protection.scheme=segments")).Message
        );

    [Fact]
    public void LoadsSurviveTheWireAndDamageIsNeverANegativeLoad() =>
        Gen.Select(Gen.Select(Gen.Int[1, 3], Gen.UInt, Gen.Long[0, 3]).Array[0, 30], Gen.Int[4, 400], Gen.Byte)
            .Holds(
                drawn =>
                {
                    var loads = new PathLoads(
                        7,
                        5,
                        [
                            .. drawn
                                .Item1.Select(each => (new FailureId((FailureKind)each.Item1, each.Item2), each.Item3))
                                .DistinctBy(each => each.Item1),
                        ]
                    );
                    var path = new RsvpMessage(RsvpMessageType.Path) { Unknown = [loads.Encode()] };

                    Assert.Equal(loads.InFailures.Order(), PathLoads.In(path)!.InFailures.Order());

                    path.Unknown[0].Body[drawn.Item2 % path.Unknown[0].Body.Length] = drawn.Item3;
                    Assert.All(PathLoads.In(path)?.InFailures ?? [], each => Assert.True(each.Load >= 0));
                },
                iter: 500
            );

    [Fact]
    public void TsharkReadsTheSignallingTheBootstrapAndTheSessions()
    {
        using var folder = new TempFolder();
        var path = folder["run.pcapng"];
        var lab = TestLab.Parse(
            MultipathRouterTests.Three
                + "events: [{at: 0s, fail: {router: C}}, {at: 0s, fail: {link: [A, T]}}, {at: 0s, fail: {link: [S, B]}}]",
            "protection.options.all-down=ecmp",
            "probes.flows=2"
        );
        VirtualRun.Of(lab, File.Create(path), stop: TestContext.Current.CancellationToken);

        var frames = Pcap.Tshark(
            path,
            "not ospf and not rsvp.msg == 20",
            "frame.protocols",
            "_ws.expert.message",
            "mpls_echo.bfd_discriminator",
            "bfd.your_discriminator",
            "rsvp.upstream_label",
            "rsvp.msg"
        );

        // RFC 5884 and RFC 8029 ask for a TTL of 1, on which tshark remarks.
        Assert.All(frames.SelectMany(frame => frame[1].Split(',', StringSplitOptions.RemoveEmptyEntries)), remark =>
            Assert.Contains("Time To Live", remark)
        );
        Assert.All(frames.Where(frame => frame[5] == "1"), frame => Assert.NotEmpty(frame[4]));
        var asked = frames.Select(frame => frame[2]).Where(text => text != "").ToHashSet();
        Assert.Equal(3, asked.Count);
        Assert.Subset(frames.Where(frame => frame[0].Contains("mpls:ip:udp:bfd")).Select(frame => frame[3]).ToHashSet(), asked);
        Assert.Contains(frames, frame => frame[0].Contains("ip:ip:udp"));
    }
}
