using Emulator.Router.Configuration;
using Emulator.Router.Inspection;
using Emulator.Router.Ospf;
using Emulator.Router.Runtime;
using Emulator.Tests.Router.Bench;
using Emulator.Tests.Support;
using Emulator.Wire;
using Emulator.Wire.Ospf;

namespace Emulator.Tests.Router.Ospf;

public class BroadcastTests
{
    private static readonly RouterSettings Broadcast = RouterBench.Quiet with
    {
        Flooding = new() { Network = NetworkType.Broadcast },
    };

    [Fact]
    public void AfterTheWaitTheHighestIdIsElectedAndListsTheLinksRouters()
    {
        var bench = new RouterBench(Broadcast);
        bench.West.Greet();
        bench.Wait(3900);
        Assert.Empty(bench.West.Descriptions());

        bench.Wait(200);
        bench.West.Exchange();
        bench.Wait(100);

        var hello = Hello.Read(bench.West.Ospf(OspfPacketType.Hello)[^1].Payload);
        Assert.Equal((bench.West.Facing, bench.West.Address), (hello.Designated, hello.Backup));
        Assert.Equal([RouterBench.RouterId, bench.West.RouterId], NetworkLsa.Decode(Last(LsaType.Network).Body).Routers);
        Assert.Contains(
            new RouterLink(RouterLinkType.Transit, bench.West.Facing, bench.West.Facing, 1),
            RouterLsa.Decode(Last(LsaType.Router).Body).Links
        );

        Lsa Last(LsaType type) => bench.West.Lsas().Last(heard => heard.Lsa.Header.Key.Type == type).Lsa;
    }

    [Fact]
    public void ANewcomerUnseatsNobodyAndRoutesStraightToARouterThatItIsNotAdjacentTo()
    {
        var bench = new RouterBench(Broadcast, each => each with { Ospf = new() { Priority = 200 } });
        ScriptedNeighbour[] others =
        [
            bench.West,
            bench.Attach(0, "10.0.0.5", "10.255.0.5"),
            bench.Attach(0, "10.0.0.6", "10.255.0.6"),
        ];
        foreach (var other in others)
        {
            other.Hello = other.Hello with { Designated = others[0].Address, Backup = others[1].Address };
            other.Greet();
        }

        others[0].Exchange();
        others[1].Exchange();
        others[0]
            .Flood(
                Lsa.Create(
                    new LsaKey(LsaType.Network, others[0].Address, others[0].RouterId),
                    2,
                    1,
                    new NetworkLsa(
                        others[0].Hello.NetworkMask,
                        [RouterBench.RouterId, .. others.Select(other => other.RouterId)]
                    ).Encode()
                )
            );
        others[0].Flood(others[2].RouterLsa(new RouterLink(RouterLinkType.Transit, others[0].Address, others[2].Address, 1)));
        bench.Wait(100);

        var port = RouterSnapshot.Of(bench.Router).Ports[0];
        var heard = port.Heard;
        Assert.Equal(
            [(NeighbourState.Full, "designated"), (NeighbourState.Full, "backup"), (NeighbourState.TwoWay, "other")],
            heard.Select(each => (each.State ?? port.State, each.Role))
        );
        Assert.All(heard, each => Assert.Contains("more than two routers", each.Problem));
        Assert.Equal(others[2].Address, bench.Router.Routes.NextHop(others[2].RouterId)?.Address);
        Assert.Equal("224.0.0.6", $"{others[0].Ospf(OspfPacketType.LinkStateAck)[^1].Header.Destination}");
        Assert.Empty(bench.Router.TeDatabase.Arcs);

        // The backup takes over, and the best of the rest becomes the backup.
        others[0].FallSilent();
        others[1].Hello = others[1].Hello with { Designated = others[1].Address, Backup = default };
        bench.Wait(5000);
        Assert.Equal(new Designation(others[1].Address, others[1].Facing), bench.Router.Area.Interfaces[0].Designation);
        Assert.NotEmpty(others[2].Descriptions());
    }

    [Theory]
    [InlineData("ssr")]
    [InlineData("bypass")]
    [InlineData("spm")]
    [InlineData("segments")]
    [InlineData("ssp")]
    public void ALabOfBroadcastLinksInAnotherAreaFailsOverAsFast(string scheme)
    {
        const string lab = TestLab.Ring + "events: [{at: 1s, fail: {link: [B, C]}}, {at: 2s, repair: {link: [B, C]}}]";
        var usual = TestLab.Run(lab, $"protection.scheme={scheme}");
        var result = TestLab.Run(lab, $"protection.scheme={scheme}", "flooding.network=broadcast", "flooding.area=51");

        Assert.Equal(usual.Events[0].Tunnels.Single().Outage, result.Events[0].Tunnels.Single().Outage);
    }

    [Fact]
    public void AllThatDiffersIsReportedInOneEvent()
    {
        var bench = new RouterBench();
        bench.West.Area = Ipv4.Parse("0.0.0.1");
        bench.West.Hello = bench.West.Hello with { HelloInterval = 10, DeadInterval = 40, Designated = bench.West.Address };
        bench.West.Greet();
        bench.Wait(100_000);

        const string cause =
            "area is 0.0.0.0 here and 0.0.0.1 there; hello interval is 1 s here and 10 s there; dead interval is 4 s here and 40 s there; network type is point-to-point here and broadcast there";
        Assert.Equal(cause, Assert.IsType<ConfigurationMismatch>(Assert.Single(bench.Events)).Cause);
        Assert.Equal(cause, Assert.Single(RouterSnapshot.Of(bench.Router).Ports[0].Heard).Problem);

        bench.West.FallSilent();
        bench.Wait(41_000);
        Assert.Empty(RouterSnapshot.Of(bench.Router).Ports[0].Heard);
    }
}
