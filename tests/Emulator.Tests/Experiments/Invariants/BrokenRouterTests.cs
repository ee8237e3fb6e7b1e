using Emulator.Experiments.Judging;
using Emulator.Router;
using Emulator.Router.Configuration;
using Emulator.Router.Forwarding;
using Emulator.Router.Ospf;
using Emulator.Router.TrafficEngineering;
using Emulator.Simulation;
using Emulator.Tests.Support;
using Emulator.Wire.Ospf;

namespace Emulator.Tests.Experiments.Invariants;

/// <summary>The checker can fail: each test breaks one router of a settled ring, and the invariant must notice.</summary>
public class BrokenRouterTests
{
    private const int A = 0,
        B = 1,
        C = 2,
        D = 3;

    private readonly LabRun run;
    private readonly VirtualNetwork network;

    public BrokenRouterTests() => (run, network) = TestLab.Parse(TestLab.Ring + "settle-timeout: 10s").Settled();

    [Fact]
    public void AnUnbrokenRingPasses() => Assert.Empty(Broken());

    [Fact]
    public void ARouterThatAdmitsMoreThanItsLinkHasOverbooks()
    {
        Reboot(A, config =>
            config with
            {
                Interfaces = [.. config.Interfaces.Select(port => port with { Capacity = null })],
                Tunnels = [new TunnelConfig("t", 1, Emulator.Labs.Addressing.RouterId(B), 500_000_000) { Protected = false }],
            }
        );

        Assert.Contains("no-overbooking", Broken());
    }

    [Fact]
    public void ARouterThatForgetsALabelLosesProbesForNoReason()
    {
        Router(B).Labels.Release(Router(B).Labels.Entries.Keys.Single());

        Assert.Contains("lossless-moves", Broken());
    }

    [Fact]
    public void ARouterThatPopsInsteadOfSwappingDeliversToTheWrongTail()
    {
        Router(B).Labels.Change(Router(B).Labels.Entries.Keys.Single(), null!);

        Assert.Contains("right-tail", Broken());
    }

    [Fact]
    public void ARouterThatSendsALabelBackMakesALoop()
    {
        var (label, onward) = Router(B).Labels.Entries.Single();
        Router(C).Labels.Change(onward!.Label, new LabelHop(Router(C).Area.Interfaces[0].Neighbour!.NextHop, label));

        Assert.Contains("no-loop", Broken());
    }

    [Fact]
    public void ARouterThatBooksTooLittleForABackupHasAWrongRow()
    {
        var ledger = Router(D).Ledgers.Single(each => each.Spare > 0);
        ledger.Admit([ledger.Bookings.Single() with { Bandwidth = 1 }], _ => false);

        Assert.Equal(["exact-rows"], Broken());
    }

    [Fact]
    public void ARouterThatKeepsAnLsaToItselfDisagrees()
    {
        var key = LsaKey.Opaque(255, 1, Router(B).Config.RouterId);
        Router(B).Area.Database.Install(new StoredLsa(Lsa.Create(key, 0, 1, [0, 0, 0, 0]), network.Now));

        Assert.Equal(["databases-agree"], Broken());
    }

    [Fact]
    public void ARouterThatLeaksALabelLeavesAnOrphan()
    {
        Router(D).Labels.Allocate(null);

        Assert.Equal(["no-orphans"], Broken());
    }

    [Fact]
    public void ARouterThatLeaksAReservationLeavesAnOrphan()
    {
        Router(D).Ledgers[0].Admit([new Booking(default, BookingKind.Working, 1000, 7)], _ => false);

        Assert.Equal(["no-orphans"], Broken());
    }

    [Fact]
    public void AHeadEndThatDropsItsBackupGivesLessThanFullService()
    {
        network.ConfigureTunnel(A, run.Session.ConfigOf(run.Session.Tunnels[0]) with { Protected = false });

        Assert.Equal(["full-service"], Broken());
    }

    [Fact]
    public void ARouterWithOtherTimersKeepsTheNetworkFromSettling()
    {
        Reboot(D, config => config with { Settings = new() { Flooding = new() { HelloInterval = TimeSpan.FromSeconds(2) } } });

        Assert.Contains("settles", Broken());
    }

    private LabelSwitchRouter Router(int index) => network.Router(index)!;

    private void Reboot(int router, Func<RouterConfig, RouterConfig> change) =>
        network.Boot(router, change(run.Session.Addressing.Config(router, boot: 1)));

    private List<string> Broken()
    {
        run.Session.RunUntil(network.Now + TimeSpan.FromSeconds(1));
        run.Settle();
        return [.. run.Conclude().Violations.Select(violation => violation.Rule)];
    }
}
