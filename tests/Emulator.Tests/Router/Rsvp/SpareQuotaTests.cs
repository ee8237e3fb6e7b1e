using CsCheck;
using Emulator.Labs;
using Emulator.Router.Runtime;
using Emulator.Router.TrafficEngineering;
using Emulator.Simulation;
using Emulator.Tests.Support;
using Emulator.Tests.Wire;
using Emulator.Wire;
using Emulator.Wire.Rsvp;

namespace Emulator.Tests.Router.Rsvp;

public class SpareQuotaTests
{
    /// <summary>Half of the head-ends act on each flood, as in a large network.</summary>
    private const string StaleRows = "flooding.min-interval=125ms";

    /// <summary>Once t2 has come, t1's backup costs less through D and E, where it adds spare capacity on one arc.</summary>
    private const string Cheaper = """
        links: [[A, B], [A, C], [C, B], [A, D], [D, E], [E, B], [A, X], [X, E]]
        tunnels: [{name: t1, from: A, to: B}]
        detection: {bfd: off}
        signalling: {refresh-interval: 1s}
        events:
          - {at: 1s, add: {name: t2, from: A, to: E, planned: {working: [A, X, E], backup: [A, D, E]}}}

        """;

    [Theory]
    [InlineData("100G", "0.8")]
    [InlineData("100G", "0.1")]
    [InlineData("123456789", "0.37")]
    [InlineData("123456789", "1")]
    public void AMoveOnATrueViewIsNotRefusedOverRounding(string bandwidth, string level)
    {
        var result = TestLab.Run(Cheaper + $"defaults: {{bandwidth: {bandwidth}, protection-level: {level}}}");

        Assert.Equal("ADEB", result.Spell(result.Final.Plan.Placements[0].Backup));
    }

    [Fact]
    public void AHopThatLostItsStateTakesAMovedBackupBack()
    {
        // D forgets both backups, and hears again of t1's before the one that it shares with.
        var events = Events(
            TestLab.Parse(
                Cheaper
                    + """
                      - {at: 5s, disturb: {drop: srefresh, from: A, to: D, for: 7s}}
                      - {at: 10s, disturb: {drop: path, from: A, to: D, nth: 1}}
                      - {at: 16s, disturb: {drop: arp, for: 1ms}}
                    """
            )
        );

        Assert.Single(events, each => each is LspEstablished { Replaces: true });
        Assert.Empty(events.OfType<LspLost>());
    }

    [Fact]
    public void ABackupAddsOnlyWhatItCannotShare()
    {
        var ledger = new ArcLedger(capacity: null);
        ledger.Admit([Backup(tunnel: 1, lsp: 1, 10, failure: 1)], _ => false);

        Assert.Equal(0, ledger.AddedSpare(Backup(tunnel: 2, lsp: 1, 10, failure: 2)));
        Assert.Equal(5, ledger.AddedSpare(Backup(tunnel: 2, lsp: 1, 15, failure: 2)));
        Assert.Equal(10, ledger.AddedSpare(Backup(tunnel: 2, lsp: 1, 10, failure: 1)));
        Assert.Equal(0, ledger.AddedSpare(Backup(tunnel: 1, lsp: 2, 10, failure: 1)));
        Assert.Equal((10, 1), (ledger.Spare, ledger.Bookings.Count()));
    }

    [Fact]
    public void HeadEndsOnStaleRowsStopChasingEachOther()
    {
        var (with, without) = (Events(StaleRows), Events(StaleRows, "protection.spare-quota=false"));

        Assert.DoesNotContain(without, each => each is LspLost { Cause: LossCause.OverQuota });
        Assert.InRange(Moves(with), 1, Moves(without) / 2);

        static int Moves(List<RouterEvent> events) => events.Count(each => each is LspEstablished { Replaces: true });
    }

    [Fact]
    public void ARefusedMoveLeavesTheOldBackupStanding()
    {
        var events = Events(StaleRows);
        var established = events.OfType<LspEstablished>().Select(lsp => (lsp.Tunnel, lsp.LspId)).ToHashSet();

        Assert.NotEmpty(events.OfType<LspLost>());
        Assert.All(events.OfType<LspLost>(), lost =>
        {
            Assert.Equal((LossCause.OverQuota, LspRole.Backup), (lost.Cause, lost.Role));
            Assert.DoesNotContain((lost.Tunnel, lost.LspId), established);
        });
        Assert.Equal(110, events.Count(each => each is LspEstablished { Role: LspRole.Backup, Replaces: false }));
    }

    [Fact]
    public void TsharkReadsTheQuotaAndTheRefusal()
    {
        using var folder = new TempFolder();
        var lab = TestLab.Cost239(StaleRows, "detection.bfd=off");
        VirtualRun.Of(lab, File.Create(folder["run.pcapng"]), stop: TestContext.Current.CancellationToken);

        var frames = Pcap.Tshark(
            folder["run.pcapng"],
            "rsvp.object == 253 or rsvp.msg == 3",
            "rsvp.msg",
            "rsvp.obj_private.enterprise",
            "rsvp.error.error_code",
            "rsvp.error_value",
            "_ws.expert.message"
        );

        Assert.Equal(["1 32473   ", "3  2 4 "], frames.Select(frame => string.Join(' ', frame)).Distinct().Order());
    }

    [Fact]
    public void AQuotaSurvivesTheWireAndDamageIsNeverANegativeOne() =>
        Gen.Select(Gen.Select(Gen.UInt[1, 50], Gen.Long[0, long.MaxValue]).Array[0, 20], Gen.Int[0, 400], Gen.Byte)
            .Holds(
                drawn =>
                {
                    var quota = new SpareQuota([.. drawn.Item1.Select(each => (new Ipv4(each.Item1), each.Item2))]);
                    var bytes = new byte[1500];
                    var length = new RsvpMessage(RsvpMessageType.Path) { Unknown = [quota.Encode()] }.Write(bytes);
                    var path = RsvpMessage.Decode(bytes.AsSpan(0, length));

                    Assert.Equal(quota.Arcs, SpareQuota.In(path)!.Arcs);
                    Assert.Equal(0, SpareQuota.In(path)!.On(new Ipv4(51)));

                    path.Unknown[0].Body[drawn.Item2 % path.Unknown[0].Body.Length] = drawn.Item3;
                    Assert.All(SpareQuota.In(path)?.Arcs ?? [], each => Assert.True(each.Spare >= 0));
                },
                iter: 300
            );

    private static Booking Backup(ushort tunnel, ushort lsp, long bandwidth, uint failure) =>
        new(new LspKey(new Session(default, tunnel, default), new Sender(default, lsp)), BookingKind.SharedBackup, bandwidth, 7)
        {
            Failures = [new FailureId(FailureKind.Link, failure)],
        };

    private static List<RouterEvent> Events(params string[] settings) => Events(TestLab.Cost239(settings));

    private static List<RouterEvent> Events(Lab lab)
    {
        List<RouterEvent> events = [];
        var result = VirtualRun.Of(
            lab,
            booted: session => session.Heard += (_, _, each) => events.Add(each),
            stop: TestContext.Current.CancellationToken
        );
        Assert.Empty(result.Violations);
        return events;
    }
}
