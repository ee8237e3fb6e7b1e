using CsCheck;
using Emulator.Experiments;
using Emulator.Router.Forwarding;
using Emulator.Simulation.Flows;
using Emulator.Tests.Support;
using Emulator.Wire;

namespace Emulator.Tests.Router.Forwarding;

public class HashingTests
{
    [Fact]
    public void ASplitIsMetWithinABucketAndMovesNoMoreThanItMust() =>
        Gen.Int[0, 20]
            .Array[5]
            .Where(weights => weights.Sum() > 0)
            .Array[2, 6]
            .Holds(splits =>
            {
                var table = new BucketTable(5);
                for (var path = 0; path < 5; path++)
                {
                    table.Hops[path] = new LabelHop(null!, path);
                }

                foreach (
                    var shares in splits.Select(weights => Array.ConvertAll(weights, weight => (double)weight / weights.Sum()))
                )
                {
                    var before = Owners();
                    table.Split(shares);
                    var after = Owners();

                    Assert.All(shares.Index(), share =>
                        Assert.InRange(after.Count(share.Index) - (share.Item * BucketTable.Buckets), -0.999, 0.999)
                    );
                    Assert.Equal(
                        Enumerable.Range(0, 5).Sum(path => Math.Max(0, before.Count(path) - after.Count(path))),
                        before.Zip(after).Count(bucket => bucket.First != bucket.Second)
                    );
                }

                int[] Owners() => [.. Enumerable.Range(0, BucketTable.Buckets).Select(hash => table.Pick((uint)hash)!.Label)];
            });

    [Fact]
    public void FragmentsOfOnePacketStayTogether()
    {
        var packet = Packet(sourcePort: 1234, length: 4000);
        packet[6] = 0;
        Ipv4Header.SetTtl(packet, 64);

        var hashes = Ipv4Fragments.Split(packet, mtu: 1500).Select(fragment => FlowHash.Of(fragment, seed: 1)).ToList();

        Assert.Equal((3, 1), (hashes.Count, hashes.Distinct().Count()));
    }

    [Fact]
    public void RoutersWithNeighbouringSeedsChooseIndependently()
    {
        var same = Enumerable
            .Range(0, 10_000)
            .Select(port => Packet(port, 40))
            .Count(packet => FlowHash.Of(packet, seed: 1) % 2 == FlowHash.Of(packet, seed: 2) % 2);

        Assert.InRange(same, 4800, 5200);
    }

    [Fact]
    public void AnyBytesHashAlikeTwice() =>
        Gen.Byte.Array[0, 64].Holds(bytes => Assert.Equal(FlowHash.Of(bytes, 7), FlowHash.Of([.. bytes], 7)), iter: 5000);

    [Theory]
    [InlineData("spm")]
    [InlineData("ecmp")]
    public void AHundredThousandFlowsFollowThePlanInOrder(string scheme)
    {
        var stop = TestContext.Current.CancellationToken;
        var lab = TestLab.Load("labs/multipath.yaml", null, $"protection.scheme={scheme}", "protection.wait-to-restore=50ms");

        var phases = FlowStudy.Run((lab with { Events = [lab.Events[0]] }).ForRouters(stop: stop), null, 100_000, stop).Phases;

        Assert.All(phases, phase =>
            Assert.Equal((0, 0, 1), (phase.Lossy, phase.Reordered, Math.Round(phase.Paths.Sum(p => p.Planned), 6)))
        );
        Assert.All(phases.SelectMany(phase => phase.Paths), path => Assert.InRange(path.Equal - path.Planned, -0.01, 0.01));
        Assert.InRange(phases[1].Transition!.Lossy, 1, 199);

        // ECMP takes the hash modulo the number of next hops, and so moves flows that could have stayed.
        Assert.Equal(scheme == "spm", phases[1].Moved == phases[1].LeastMoved);
    }

    private static byte[] Packet(int sourcePort, int length)
    {
        var (packet, source, destination) = (new byte[length], Ipv4.Parse("192.0.2.1"), Ipv4.Parse("198.51.100.1"));
        Udp.Write(packet.AsSpan(Ipv4Header.ShortestLength), source, destination, (ushort)sourcePort, 53);
        new Ipv4Header(source, destination, IpProtocol.Udp, 64).Write(packet, length - Ipv4Header.ShortestLength);
        return packet;
    }
}
