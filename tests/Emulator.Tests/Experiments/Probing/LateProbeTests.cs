using Emulator.Experiments.Probing;
using Emulator.Tests.Support;

namespace Emulator.Tests.Experiments.Probing;

public class LateProbeTests
{
    [Theory]
    [InlineData("ssp")]
    [InlineData("ecmp")]
    public void ProbesInAMicroLoopArriveLateAndTheLoopIsReported(string scheme)
    {
        var result = TestLab.Run(
            """
            defaults: {delay: 5ms}
            links: [[A, B], [B, C], [C, D], [D, E], [E, A]]
            tunnels: [{name: t, from: A, to: C}, {name: u, from: B, to: C}]
            events: [{at: 1s, fail: {link: [B, C]}}]
            """,
            $"protection.scheme={scheme}"
        );

        // B turns round at 50 ms, so probes that left A from -10 to 45 ms are lost. A follows one link's delay later.
        var tunnel = result.Events[0].Tunnels.Single(each => each.Name == "t");
        Assert.Equal((56, 56, 10), (tunnel.Outage.TotalMilliseconds, tunnel.LostProbes, tunnel.ReorderedProbes));
        var loop = Assert.Single(result.Events[0].Loops);
        Assert.Equal([0, 1], loop.Routers);
        Assert.Equal(["t", "u"], loop.Tunnels);
        Assert.Equal(5.05, loop.Duration.TotalMilliseconds, tolerance: 0.01);
    }

    [Fact]
    public void TheLossesAreThoseOfThePacketsThatNeverCameHoweverLateTheOthersDid()
    {
        var interval = TimeSpan.FromMilliseconds(1);
        foreach (var random in Enumerable.Range(1, 200).Select(seed => new Random(seed)))
        {
            const int probes = 40;
            const int flows = 2;
            var stream = new ProbeStream();
            var arrivals = Enumerable
                .Range(0, probes * flows)
                .Where(_ => random.Next(4) > 0)
                .ToLookup(packet => (packet / flows) + random.Next(20), packet => packet / flows);
            for (var tick = 0; tick < probes + 25; tick++)
            {
                if (tick < probes)
                {
                    stream.Send(tick * interval, flows);
                }

                arrivals[tick].ToList().ForEach(number => stream.Arrive(number, tick * interval));
                while (stream.TryResolve((tick - 3) * interval, (tick - 20) * interval, interval, out _)) { }
            }

            var missing = Enumerable
                .Range(0, probes)
                .Select(number => flows - arrivals.Sum(same => same.Count(each => each == number)))
                .ToList();
            var runs =
                from first in Enumerable.Range(0, probes)
                where missing[first] > 0 && (first == 0 || missing[first - 1] == 0)
                let lost = missing.Skip(first).TakeWhile(packets => packets > 0).ToList()
                let next = first + lost.Count
                select new LossRun(first * interval, next * interval, lost.Count, next < probes)
                {
                    First = first,
                    LastSentAt = (next - 1) * interval,
                    Packets = lost.Sum(),
                };
            Assert.Equal(runs, stream.Losses);
        }
    }
}
