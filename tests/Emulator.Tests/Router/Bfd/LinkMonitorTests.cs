using Emulator.Router.Configuration;
using Emulator.Router.Runtime;
using Emulator.Tests.Router.Bench;
using Emulator.Wire.Bfd;

namespace Emulator.Tests.Router.Bfd;

public class LinkMonitorTests
{
    private readonly RouterBench bench = RouterBench.Adjacent(new RouterSettings());

    [Fact]
    public void TheDetectionTimeIsThePeersMultiplierTimesTheSlowerInterval()
    {
        bench.West.Send(Packet(BfdState.Init));

        bench.Wait(249);
        Assert.Empty(bench.Events.OfType<AdjacencyDown>());
        bench.Wait(2);
        Assert.Equal(Detector.Bfd, Assert.Single(bench.Events.OfType<AdjacencyDown>()).DetectedBy);
        Assert.Equal(BfdDiagnostic.DetectionTimeExpired, bench.West.Bfd()[^1].Packet.Diagnostic);
    }

    [Fact]
    public void APollIsAnsweredAtOnce()
    {
        bench.West.Send(Packet(BfdState.Init) with { Poll = true });

        Assert.Equal(
            (bench.Now, true, false),
            bench.West.Bfd().Select(sent => (sent.At, sent.Packet.Final, sent.Packet.Poll)).Last()
        );
    }

    [Fact]
    public void APacketThatHasBeenRoutedIsIgnored()
    {
        bench.West.Send(Packet(BfdState.Init), ttl: 254);

        Assert.Empty(bench.Events.OfType<BfdChanged>());
    }

    [Fact]
    public void APeerThatTurnsBfdOffKeepsItsAdjacency()
    {
        bench.West.Send(Packet(BfdState.Init));
        bench.West.Send(Packet(BfdState.AdminDown));
        bench.Wait(1000);

        Assert.Equal([true, false], bench.Events.OfType<BfdChanged>().Select(change => change.Up));
        Assert.Empty(bench.Events.OfType<AdjacencyDown>());
    }

    private BfdPacket Packet(BfdState state)
    {
        bench.Wait(bench.West.Bfd().Count == 0 ? 1000 : 0);
        return new()
        {
            State = state,
            DetectMultiplier = 5,
            MyDiscriminator = 9,
            YourDiscriminator = bench.West.Bfd()[^1].Packet.MyDiscriminator,
            DesiredMinTx = TimeSpan.FromMilliseconds(50),
            RequiredMinRx = TimeSpan.FromMilliseconds(50),
        };
    }
}
