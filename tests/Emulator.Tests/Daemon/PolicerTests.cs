using CsCheck;
using Emulator.Daemon.Interfaces;
using Emulator.Experiments.Judging;
using Emulator.Experiments.Running;
using Emulator.Simulation;
using Emulator.Tests.Support;

namespace Emulator.Tests.Daemon;

public sealed class PolicerTests
{
    [Fact]
    public void What_passes_is_the_lesser_of_the_offer_and_the_capacity_and_one_burst() =>
        Gen.Select(Gen.Int[1, 50], Gen.Int[1, 50], Gen.Int[500, 1500])
            .Holds(sample =>
            {
                var (capacity, offer, length) = sample;
                var policer = new Policer();
                byte[] frame = [.. new byte[12], 0x88, 0x47, .. new byte[length - 14]];
                var count = offer * 1_000_000 / 8 / length;

                var passed = Enumerable
                    .Range(0, count)
                    .Count(number => policer.Admits(TimeSpan.FromSeconds(1) * number / count, capacity * 1_000_000L, frame));

                Assert.InRange(passed * length * 8 / 1e6, 0.98 * Math.Min(capacity, offer), (1.05 * capacity) + 0.02);
            });

    [Theory]
    [InlineData("ssr")]
    [InlineData("bypass")]
    [InlineData("ssp")]
    public void Nothing_that_the_routers_and_the_probes_send_is_user_traffic(string scheme)
    {
        var lab = TestLab.Parse(
            $"{TestLab.Ring}\nevents: [{{at: 100ms, fail: {{link: [B, C]}}}}]",
            $"protection.scheme={scheme}"
        );
        var network = new VirtualNetwork(lab);
        List<byte[]> frames = [];
        network.Transmitted += (_, _, frame) => frames.Add(frame.ToArray());

        LabRun.Of(new LabSession(lab, network));

        Assert.DoesNotContain(frames, frame => Frames.IsUserTraffic(frame));
        Assert.True(scheme != "ssr" || frames.Count(frame => Frames.IsNotify(frame)) == 1);

        // Nor does a frame that is cut short throw.
        foreach (var frame in frames.DistinctBy(frame => frame.Length))
        {
            Assert.All(Enumerable.Range(0, 24), length => Assert.False(Frames.IsNotify(frame.AsSpan(0, length))));
            Assert.All(Enumerable.Range(0, frame.Length), length => Frames.IsUserTraffic(frame.AsSpan(0, length)));
        }
    }
}
