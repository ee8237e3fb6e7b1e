using Emulator.Tests.Router.Bench;
using Emulator.Wire.Rsvp;

namespace Emulator.Tests.Router.Rsvp;

public class TransitTests
{
    private readonly RouterBench bench = RouterBench.Adjacent();

    [Fact]
    public void APathAndItsResvMakeASwapThatATearRemoves()
    {
        var path = bench.Path();
        var label = bench.Establish(path, label: 77);

        Assert.Equal([new ExplicitHop(bench.East.Address)], Assert.Single(bench.East.Rsvp(RsvpMessageType.Path)).ExplicitRoute);
        Assert.Equal<int[]?>([77], bench.Carries(bench.West, label));
        Assert.Equal(10_000_000, bench.Router.Ledgers[1].Working);

        bench.West.Send(path.Tear());

        Assert.Single(bench.East.Rsvp(RsvpMessageType.PathTear));
        Assert.Null(bench.Carries(bench.West, label));
        Assert.Equal(0, bench.Router.Ledgers[1].Working);
    }

    [Fact]
    public void APathThatDoesNotFitIsRefused()
    {
        bench.West.Send(bench.Path(bandwidth: 101_000_000));

        var error = Assert.Single(bench.West.Rsvp(RsvpMessageType.PathErr)).Error;
        Assert.Equal((bench.East.Facing, RsvpErrorCode.AdmissionControlFailure), (error?.Node, error?.Code));
        Assert.Empty(bench.East.Rsvp(RsvpMessageType.Path));
    }

    [Fact]
    public void StateThatIsNotRefreshedTimesOut()
    {
        bench.Establish(bench.Path() with { Refresh = TimeSpan.FromSeconds(1) });

        bench.Wait(5200);
        Assert.Empty(bench.East.Rsvp(RsvpMessageType.PathTear));
        bench.Wait(100);
        Assert.Single(bench.East.Rsvp(RsvpMessageType.PathTear));
    }

    [Fact]
    public void AResvForNoPathIsAnsweredWithAnError()
    {
        bench.East.Send(bench.Path().Resv(77));

        Assert.Equal(RsvpErrorCode.NoPathInformation, Assert.Single(bench.East.Rsvp(RsvpMessageType.ResvErr)).Error?.Code);
    }
}
