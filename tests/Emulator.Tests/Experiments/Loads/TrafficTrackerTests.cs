using Emulator.Experiments;
using Emulator.Experiments.Loads;
using Emulator.Experiments.Probing;
using Emulator.Experiments.Running;
using Emulator.Simulation.Checking;
using Emulator.Tests.Support;

namespace Emulator.Tests.Experiments.Loads;

public class TrafficTrackerTests
{
    private const string Mesh = """
        links: [[A, B], [B, C], [C, D], [D, E], [E, A], [A, C], [B, E]]
        tunnels: [{from: A, to: D}, {from: D, to: B}, {from: E, to: C}]
        """;

    /// <summary>A write to a table that the router does not report would leave a trail behind the tables.</summary>
    [Theory]
    [InlineData("ssr")]
    [InlineData("bypass")]
    [InlineData("detour")]
    [InlineData("segments")]
    [InlineData("spm")]
    [InlineData("ecmp")]
    public void ThroughRandomFaultsTheTrailsAreThoseOfTheTablesAndOfThePackets(string scheme)
    {
        var planned = TestLab.Parse(Mesh, $"protection.scheme={scheme}").ForRouters(stop: TestContext.Current.CancellationToken);
        var queued = planned with { Processing = TestLab.Parse(Mesh, "processing.model=queued").Processing };
        foreach (
            var lab in Enumerable
                .Range(1, 3)
                .Select(seed => RandomSchedule.For((seed == 1 ? queued : planned) with { Seed = seed }))
        )
        {
            var (run, network) = lab.Settled();
            var session = run.Session;
            Dictionary<LabTunnel, Trail> trails = [];
            session.Traffic.Walked += (tunnel, trail) => trails[tunnel] = trail;
            var ticks = 0;
            session.Ticked += () =>
            {
                if (++ticks % 20 == 0 && session.Applied.Count > 0)
                {
                    session.Traffic.Update();
                    var walk = new TableWalk(session);
                    Assert.All(session.Tunnels.Where(tunnel => !tunnel.IsRemoved), tunnel =>
                        Assert.Equal(walk.TrailOf(tunnel.Tunnel).Steps, trails[tunnel].Steps)
                    );
                }
            };
            run.Finish(lab.Events);

            foreach (var tunnel in session.Tunnels.Where(tunnel => !tunnel.IsRemoved))
            {
                SortedSet<int> crossed = [];
                var packet = new byte[ProbePacket.Length];
                network.Transmitted += Note;
                for (var flow = 0; flow < 200; flow++)
                {
                    ProbePacket.Write(
                        packet,
                        Emulator.Labs.Addressing.RouterId(tunnel.Tunnel.From),
                        tunnel.Index,
                        long.MaxValue,
                        flow
                    );
                    network.Inject(tunnel.Tunnel.From, tunnel.Id, packet);
                }

                session.RunUntil(network.Now + session.Prober.Timeout);
                network.Transmitted -= Note;
                Assert.Equal(crossed, trails[tunnel].Steps.Select(step => step.Arc).OfType<int>().Distinct().Order());

                void Note(TimeSpan at, int arc, ReadOnlySpan<byte> frame)
                {
                    if (frame.EndsWith(packet.AsSpan(^12)))
                    {
                        crossed.Add(arc);
                    }
                }
            }
        }
    }
}
