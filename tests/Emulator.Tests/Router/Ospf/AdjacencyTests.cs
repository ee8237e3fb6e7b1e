using Emulator.Router.Runtime;
using Emulator.Tests.Router.Bench;
using Emulator.Wire.Ospf;

namespace Emulator.Tests.Router.Ospf;

public class AdjacencyTests
{
    [Fact]
    public void TheRouterBecomesFullAsMasterAndAsSlave()
    {
        var bench = new RouterBench();
        bench.West.BecomeAdjacent();
        bench.East.BecomeAdjacent();

        Assert.Equal([new AdjacencyUp(0, bench.West.RouterId), new AdjacencyUp(1, bench.East.RouterId)], bench.Events);
        Assert.True(bench.West.Descriptions()[^1].Master);
        Assert.False(bench.East.Descriptions()[^1].Master);
    }

    [Fact]
    public void ASilentNeighbourIsDownAfterTheDeadInterval()
    {
        var bench = RouterBench.Adjacent();
        bench.West.Greet();
        bench.West.FallSilent();

        bench.Wait(3999);
        Assert.Empty(bench.Events.OfType<AdjacencyDown>());
        bench.Wait(2);
        Assert.Equal([new AdjacencyDown(0, bench.West.RouterId, Detector.Ospf)], bench.Events.OfType<AdjacencyDown>());
    }

    [Fact]
    public void AnLsaIsAcknowledgedAndFloodedOnUntilThatIsAcknowledged()
    {
        var bench = RouterBench.Adjacent();
        var lsa = bench.West.RouterLsa();
        bench.East.AcknowledgesLsas = false;
        bench.West.Flood(lsa);
        bench.Wait(2500);

        Assert.Equal(
            lsa.Header.Sequence,
            LsaHeader.Read(Assert.Single(bench.West.Ospf(OspfPacketType.LinkStateAck)).Payload).Sequence
        );
        Assert.Empty(bench.West.Lsas());
        Assert.Single(bench.North.Lsas());
        Assert.Equal(3, bench.East.Lsas().Count);
    }

    [Fact]
    public void AnOlderInstanceIsAnsweredWithTheNewer()
    {
        var bench = RouterBench.Adjacent();
        var older = bench.West.RouterLsa();
        var newer = bench.West.RouterLsa();
        bench.West.Flood(newer);
        bench.East.Heard.Clear();
        bench.Wait(1500);
        bench.East.Flood(older);

        Assert.Equal(newer.Header.Sequence, Assert.Single(bench.East.Lsas()).Lsa.Header.Sequence);
    }
}
