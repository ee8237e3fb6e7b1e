using CsCheck;
using Emulator.Experiments.Judging;
using Emulator.Experiments.Running;
using Emulator.Router.TrafficEngineering;
using Emulator.Simulation;
using Emulator.Simulation.Sweeping;
using Emulator.Tests.Support;
using Emulator.Wire;
using Emulator.Wire.Ospf;

namespace Emulator.Tests.Router.Ospf;

public class FloodingTests
{
    [Fact]
    public void RowsThatWaitForABurstAreSentOrAcknowledgedAndNeverRetransmitted()
    {
        var lab = TestLab.Cost239("flooding.max-interval=500ms");
        var network = new VirtualNetwork(lab);
        List<(TimeSpan At, int Arc, LsaKey Key, int Sequence)> sent = [];
        network.Transmitted += (at, arc, frame) =>
        {
            if (
                Ethernet.Type(frame) == EtherType.Ipv4
                && Ipv4Header.Read(frame[Ethernet.HeaderLength..], out var packet).Protocol == IpProtocol.Ospf
                && OspfHeader.Read(packet, out var body).Type == OspfPacketType.LinkStateUpdate
            )
            {
                foreach (var bytes in new LsaEnumerator(body))
                {
                    if (LsaHeader.Read(bytes) is { Age: < 3600 } header && OpaqueType.HoldsBookings(header.Key))
                    {
                        sent.Add((at, arc, header.Key, header.Sequence));
                    }
                }
            }
        };

        Assert.Empty(LabRun.Of(new LabSession(lab, network)).Violations);

        Assert.All(sent.GroupBy(each => (each.Arc, each.Key, each.Sequence), each => each.At), times =>
            Assert.True(times.Max() - times.Min() < lab.Settings.Flooding.RetransmitInterval / 2)
        );

        // Unpaced, each instance goes to every neighbour but the one that it came from.
        var unpaced = lab.Network.ArcCount - (lab.Network.Routers.Count - 1);
        Assert.InRange(sent.Count, 1, 0.9 * unpaced * sent.DistinctBy(each => (each.Key, each.Sequence)).Count());
    }

    [Theory]
    [InlineData("rows", OpaqueType.GRow)]
    [InlineData("fmt", OpaqueType.Fmt)]
    [InlineData("matrices", PartialMatrixLsa.Opaque)]
    public void ACopiedViewForgetsWhatIsNoLongerFlooded(string source, byte type)
    {
        var router = TestLab.Parse(TestLab.Ring, $"flooding.only={source}").Settled().Network.Router(0)!;
        var state = new FloodedState(router.TeDatabase.Topology.Graph);
        state.Load(router.Area.Database.Opaque(type));

        var copy = DeepCopy.Of(state);
        copy.Load([]);

        Assert.Equal((30_000_000, 0), (state.State.TotalSpare(), copy.State.TotalSpare()));
    }

    [Fact]
    public void AReusedViewHoldsJustTheRowsThatItWasLastGiven()
    {
        var graph = TestLab.Parse(TestLab.Ring).Settled().Network.Router(0)!.TeDatabase.Topology.Graph;
        var (arcs, failures) = (graph.Network.ArcCount, graph.Failures.Count);
        var state = new FloodedState(graph);
        var rows = new Dictionary<(int Arc, int Part), (long[] Cells, Lsa Lsa)>();
        var change = Gen.Select(Gen.Int[0, arcs - 1], Gen.Int[0, 1], Gen.Bool, Gen.Long[0, 3].Array[failures]);

        change
            .Array[0, 6]
            .Holds(
                changes =>
                {
                    foreach (var (arc, part, isGone, cells) in changes)
                    {
                        var row = new GRowLsa(
                            graph.Near(arc),
                            Working: 7,
                            0,
                            0,
                            [
                                .. cells
                                    .Index()
                                    .Where(cell => cell.Item > 0)
                                    .Select(cell => new GCell(graph.Name(cell.Index), cell.Item))
                                    .OrderBy(cell => cell.Failure),
                            ]
                        );
                        var key = LsaKey.Opaque(OpaqueType.GRow, ArcLsaId.Of(arc, part), graph.Source(arc).Router);
                        rows[(arc, part)] = (cells, Lsa.Create(key, 0, 1, row.Encode()));
                        _ = isGone && rows.Remove((arc, part));
                    }

                    state.Load(rows.Values.Select(row => (row.Lsa.Header.Key, row.Lsa)));

                    for (var arc = 0; arc < arcs; arc++)
                    {
                        var own = rows.Where(row => row.Key.Arc == arc).Select(row => row.Value.Cells).ToList();
                        var sums = Enumerable.Range(0, failures).Select(failure => own.Sum(cells => cells[failure])).ToList();
                        Assert.Equal(sums, Enumerable.Range(0, failures).Select(failure => state.State.G[arc, failure]));
                        Assert.Equal((sums.Max(), own.Count > 0 ? 7 : -1), (state.State.Spare(arc), state.State.Working[arc]));

                        // What a head-end does with its view must count rightly, and be gone by the next load.
                        state.State.G.Remove(arc, [0], 1);
                        Assert.Equal(sums.Skip(1).Append(sums[0] - 1).Max(), state.State.Spare(arc));
                        state.State.Working[arc]++;
                    }
                },
                iter: 300
            );
    }
}
