using Emulator.Router.Configuration;
using Emulator.Router.Runtime;
using Emulator.Tests.Router.Bench;
using Emulator.Tests.Support;
using Emulator.Wire.Rsvp;

namespace Emulator.Tests.Router.Rsvp;

public class HelloTests
{
    private readonly RouterBench bench = RouterBench.Adjacent(
        new RouterSettings
        {
            Detection = new() { Bfd = null, RsvpHello = TimeSpan.FromMilliseconds(100) },
        }
    );

    [Fact]
    public void OnlyANeighbourThatHasAnsweredIsMissed()
    {
        Answer(instance: 5);
        bench.Wait(349);
        Assert.Empty(bench.Events.OfType<AdjacencyDown>());

        bench.Wait(2);
        Assert.Equal([new AdjacencyDown(0, bench.West.RouterId, Detector.RsvpHello)], bench.Events.OfType<AdjacencyDown>());
    }

    [Fact]
    public void ANewInstanceIsARestart()
    {
        Answer(instance: 5);
        Answer(instance: 6);

        Assert.Equal(Detector.RsvpHello, Assert.Single(bench.Events.OfType<AdjacencyDown>()).DetectedBy);
    }

    [Fact]
    public void ASilentCutIsFoundAfterThreeAndAHalfIntervals()
    {
        var result = TestLab.Run(
            TestLab.Ring + "events: [{at: 1s, fail: {link: [B, C], mode: silent}}, {at: 2s, repair: {link: [B, C]}}]",
            "detection.bfd=false",
            "detection.rsvp-hello=20ms"
        );

        var outcome = Assert.Single(result.Events[0].Tunnels);
        Assert.Equal(Detector.RsvpHello, outcome.DetectedBy);
        Assert.InRange(outcome.Outage.TotalMilliseconds, 50, 75);
    }

    private void Answer(uint instance)
    {
        bench.Wait(100);
        var ours = bench.West.Rsvp(RsvpMessageType.Hello)[^1].Hello!.Value.SourceInstance;
        bench.West.Send(new RsvpMessage(RsvpMessageType.Hello) { Hello = new RsvpHello(IsAck: true, instance, ours) });
    }
}
