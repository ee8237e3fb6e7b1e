using Emulator.Router.Configuration;
using Emulator.Tests.Router.Bench;
using Emulator.Wire.Ospf;

namespace Emulator.Tests.Router.Ospf;

/// <summary>A neighbour that answers every packet at once must not get an answer to every answer.</summary>
public class StormTests
{
    private static readonly DatabaseDescription Opening = new()
    {
        Mtu = 1500,
        Options = 0x42,
        Init = true,
        More = true,
        Master = true,
        Sequence = 1,
    };

    [Fact]
    public void TheMastersOpeningPacketIsRepeatedOnlyByTheTimer()
    {
        var bench = new RouterBench();
        bench.West.Greet();
        bench.West.Send(Opening);

        bench.Wait(999);
        Assert.Single(bench.West.Descriptions());
        bench.Wait(2);
        Assert.Equal(2, bench.West.Descriptions().Count);
    }

    [Fact]
    public void ANeighbourThatRestartsEveryExchangeIsSlowedAndStillBecomesAdjacent()
    {
        var bench = new RouterBench();
        bench.West.Greet();
        for (var i = 0; i < 1000; i++)
        {
            bench.West.Send(new DatabaseDescription { Sequence = bench.West.Descriptions()[^1].Sequence });
            bench.West.Send(Opening);
            bench.Wait(1);
        }

        Assert.InRange(bench.West.Descriptions().Count, 2, 20);
        bench.Wait(1000);
        bench.West.Exchange();
        Assert.Equal(Emulator.Router.Ospf.NeighbourState.Full, bench.Router.Area.Interfaces[0].Neighbour?.State);
    }

    [Fact]
    public void DuplicatesAndOneWayHellosGetFewAnswers()
    {
        var bench = RouterBench.Adjacent();
        bench.West.Hello = bench.West.Hello with { Neighbours = [] };
        for (var i = 0; i < 500; i++)
        {
            bench.East.Send(
                new DatabaseDescription
                {
                    Mtu = 1500,
                    Options = 0x42,
                    Master = true,
                    Sequence = 7001,
                }
            );
            bench.West.Greet();
        }

        Assert.InRange(bench.East.Descriptions().Count, 1, 20);
        Assert.InRange(bench.West.Ospf(OspfPacketType.Hello).Count, 1, 20);
    }

    [Fact]
    public void AnOlderInstanceIsAnsweredOnceASecond()
    {
        var bench = RouterBench.Adjacent();
        var older = bench.West.RouterLsa();
        bench.West.Flood(bench.West.RouterLsa());
        for (var i = 0; i < 150; i++)
        {
            bench.West.Flood(older);
            bench.Wait(10);
        }

        Assert.Equal(2, bench.West.Lsas().Count);
    }

    [Fact]
    public void ARouterWithOurIdIsOutbidOnceASecond()
    {
        var bench = RouterBench.Adjacent();
        var key = new LsaKey(LsaType.Router, RouterBench.RouterId, RouterBench.RouterId);
        for (var i = 0; i < 150; i++)
        {
            bench.West.Flood(Lsa.Create(key, 2, 2 * i, new RouterLsa([]).Encode()));
            bench.Wait(10);
        }

        Assert.Equal(2, bench.West.Lsas().Count);
        bench.Wait(1000);
        Assert.NotEmpty(RouterLsa.Decode(bench.West.Lsas()[^1].Lsa.Body).Links);
    }

    [Fact]
    public void AnInstanceThatCameTooSoonIsRepeatedWhenAStandardRouterWouldTakeIt()
    {
        var bench = RouterBench.Adjacent(port: port =>
            port with
            {
                Ospf = new OspfLinkConfig { RetransmitInterval = TimeSpan.FromSeconds(5) },
            }
        );
        var start = bench.Now;
        bench.West.Flood(bench.West.RouterLsa());
        bench.Wait(20);
        bench.East.AcknowledgesLsas = false;
        bench.West.Flood(bench.West.RouterLsa());
        bench.Wait(7000);

        Assert.Equal([0, 20, 1020, 6020], bench.East.Lsas().Select(heard => (heard.At - start).TotalMilliseconds));
    }

    [Fact]
    public void APacedInterfaceSendsOnlyTheNewestInstanceOfEachInterval()
    {
        var bench = RouterBench.Adjacent(port: port =>
            port.Name == "eth2" ? port with { Ospf = new OspfLinkConfig { LsaInterval = TimeSpan.FromSeconds(1) } } : port
        );
        var start = bench.Now;
        for (var i = 0; i < 10; i++)
        {
            bench.West.Flood(bench.West.RouterLsa());
            bench.Wait(20);
        }

        bench.Wait(3000);

        Assert.Equal(10, bench.North.Lsas().Count);
        Assert.Equal([0, 1000], bench.East.Lsas().Select(heard => (heard.At - start).TotalMilliseconds));
        Assert.Equal(bench.North.Lsas()[^1].Lsa.Header.Sequence, bench.East.Lsas()[^1].Lsa.Header.Sequence);
    }
}
