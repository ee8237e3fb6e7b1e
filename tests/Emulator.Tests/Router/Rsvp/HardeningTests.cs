using Emulator.Experiments.Judging;
using Emulator.Experiments.Running;
using Emulator.Experiments.Tracing;
using Emulator.Labs;
using Emulator.Model;
using Emulator.Router.Runtime;
using Emulator.Simulation;
using Emulator.Tests.Support;
using Emulator.Wire;
using Emulator.Wire.Ospf;

namespace Emulator.Tests.Router.Rsvp;

public class HardeningTests
{
    private const string Failing = TestLab.Ring + "events: [{at: 0s, fail: {link: [B, C]}}, {at: 0.3s, repair: {link: [B, C]}}]";

    /// <summary>Damage to what the routers sent each other, with the checksums made good, so that it reaches the decoders.</summary>
    [Theory]
    [InlineData("protection.scheme=ssr")]
    [InlineData("protection.scheme=segments")]
    [InlineData("flooding.only=matrices")]
    [InlineData("flooding.only=fmt")]
    public void DamagedFramesAreCountedAndNeverThrow(string setting)
    {
        var lab = TestLab.Parse(Failing, setting, "protection.wait-to-restore=100ms", "signalling.refresh-interval=500ms");
        var kinds = Frames(lab)
            .GroupBy(each => (ControlFrame.Of(each.Frame)?.Kind, each.Frame.Length))
            .Select(same => same.ToList())
            .ToList();
        var random = new Random(1);
        long malformed = 0;
        for (var round = Fuzz.Cases(10); round > 0; round--)
        {
            var (run, network) = lab.Settled();
            for (var i = 0; i < 1000; i++)
            {
                var kind = kinds[random.Next(kinds.Count)];
                var (arc, frame) = kind[random.Next(kind.Count)];
                network
                    .Router(lab.Network.To(arc))!
                    .Receive(network.Now, run.Session.Addressing.Port(Arc.Reverse(arc)), Damage(frame, random));
                run.Session.RunUntil(network.Now + TimeSpan.FromMilliseconds(1));
            }

            malformed += network.Snapshot(1)!.Drops[DropReason.Malformed];
        }

        Assert.True(malformed > 100, $"{malformed} frames were counted");
    }

    [Theory]
    [InlineData("hmac-sha256")]
    [InlineData("md5")]
    public void ARouterWithAnotherKeyIsNoNeighbour(string algorithm)
    {
        var (run, network) = TestLab
            .Parse(TestLab.Ring, "authentication.key=secret", $"authentication.algorithm={algorithm}")
            .Settled();
        var config = run.Session.Addressing.Config(1, boot: 1);
        network.Boot(
            1,
            config with
            {
                Settings = config.Settings with { Authentication = config.Settings.Authentication with { Key = "other" } },
            }
        );
        run.Session.RunUntil(network.Now + TimeSpan.FromSeconds(5));

        Assert.Equal([false, true], network.Status(0)!.Adjacent);
        Assert.NotEqual(0, network.Snapshot(0)!.Drops[DropReason.Unauthenticated]);
    }

    [Fact]
    public void AnRsvpMessageFromAnotherRunIsRefused()
    {
        var lab = TestLab.Parse(Failing, "authentication.key=secret");
        var (arc, tear) = Frames(TestLab.Parse(Failing)).First(each => ControlFrame.Of(each.Frame)?.Kind == MessageKind.PathTear);
        var (run, network) = lab.Settled();
        var router = network.Router(lab.Network.To(arc))!;
        var before = router.Labels.Entries.Count;
        router.Receive(network.Now, run.Session.Addressing.Port(Arc.Reverse(arc)), tear);

        Assert.Equal((1, before), (router.Counters.DropsByReason()[DropReason.Unauthenticated], router.Labels.Entries.Count));
    }

    [Fact]
    public void StatesBeyondTheLimitAreRefused()
    {
        var lab = TestLab.Parse(
            "links: [[A, B]]\ntunnels: [{from: A, to: B}, {from: A, to: B}, {from: A, to: B}]",
            "limits.states-per-neighbour=2",
            "protection.scheme=none"
        );
        var result = VirtualRun.Of(lab, stop: TestContext.Current.CancellationToken);

        Assert.Equal(2, result.Final.Routers[1]!.Lsps.Count);
        Assert.NotEqual(0, result.Final.Routers[1]!.Drops[DropReason.OverLimit]);
    }

    [Fact]
    public void LsasBeyondTheLimitAreDropped()
    {
        var lab = TestLab.Parse(TestLab.Ring, "limits.lsas=15", "settle-timeout=3s");
        var routers = VirtualRun.Of(lab, stop: TestContext.Current.CancellationToken).Final.Routers;

        Assert.All(routers, router =>
        {
            Assert.InRange(router!.Database.Count(lsa => lsa.Key.Router != router.RouterId), 1, 15);
            Assert.NotEqual(0, router.Drops[DropReason.OverLimit]);
        });
    }

    private static List<(int Arc, byte[] Frame)> Frames(Lab lab)
    {
        var network = new VirtualNetwork(lab);
        List<(int, byte[])> frames = [];
        network.Transmitted += (_, arc, frame) => frames.Add((arc, frame.ToArray()));
        LabRun.Of(new LabSession(lab, network));
        return frames;
    }

    private static byte[] Damage(byte[] frame, Random random)
    {
        if (Ethernet.Type(frame) != EtherType.Ipv4 || random.Next(10) == 0)
        {
            return Fuzz.Damage(frame, random);
        }

        var header = Ipv4Header.Read(frame.AsSpan(Ethernet.HeaderLength), out var good);
        var payload = header.Protocol == IpProtocol.Ospf ? DamageOspf(good, random) : Fuzz.Damage(good.ToArray(), random);
        if (header.Protocol != IpProtocol.Ospf && payload.Length >= 8)
        {
            // Both RSVP and UDP take a checksum of zero for none.
            var (checksumAt, lengthAt) = header.Protocol == IpProtocol.Rsvp ? (2, 6) : (6, 4);
            payload.AsSpan(checksumAt, 2).Clear();
            (payload[lengthAt], payload[lengthAt + 1]) = ((byte)(payload.Length >> 8), (byte)payload.Length);
        }

        byte[] damaged = [.. frame[..(Ethernet.HeaderLength + header.Length)], .. payload];
        header.Write(damaged.AsSpan(Ethernet.HeaderLength), payload.Length);
        return damaged;
    }

    private static byte[] DamageOspf(ReadOnlySpan<byte> good, Random random)
    {
        var header = OspfHeader.Read(good, out var rest);
        var body = Fuzz.Damage(rest.ToArray(), random);
        if (header.Type == OspfPacketType.LinkStateUpdate && random.Next(4) > 0)
        {
            var old = LsaHeader.Read(rest[4..]);
            var lsa = Lsa.Create(
                old.Key,
                old.Options,
                old.Sequence + random.Next(1000),
                Fuzz.Damage(rest[(4 + LsaHeader.Size)..(4 + old.Length)].ToArray(), random)
            );
            body = [0, 0, 0, 1, .. new byte[lsa.Header.Length]];
            lsa.WriteTo(body.AsSpan(4), age: 1);
        }

        byte[] packet = [.. new byte[OspfHeader.Length], .. body];
        header.Write(packet);
        return packet;
    }
}
