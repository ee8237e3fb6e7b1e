using Emulator.Labs;
using Emulator.Router;
using Emulator.Router.Runtime;
using Emulator.Tests.Support;
using Emulator.Wire;

namespace Emulator.Tests.Daemon;

public sealed class WakeUpTests
{
    /// <summary>A hub with five neighbours, all woken only at their deadlines, as a daemon is.</summary>
    [Fact]
    public void Five_BFD_sessions_wake_a_router_once_an_interval_and_keep_the_RFC_s_jitter()
    {
        var addressing = new Addressing(TestLab.Parse("links: [[H, A], [H, B], [H, C], [H, D], [H, E]]"));
        Queue<(int Router, int Port, byte[] Frame)> frames = [];
        var routers = Enumerable
            .Range(0, 6)
            .Select(index => new LabelSwitchRouter(addressing.Config(index), new Host(index, frames), default))
            .ToArray();
        for (var port = 0; port < 5; port++)
        {
            routers[0].SetCarrier(default, port, true);
            routers[port + 1].SetCarrier(default, 0, true);
        }

        var wakeUps = 0;
        List<TimeSpan> sent = [];
        for (var now = TimeSpan.Zero; now.TotalSeconds < 5; now = routers.Min(router => router.NextDeadline))
        {
            var counts = now.TotalSeconds >= 4;
            wakeUps += counts && routers[0].NextDeadline <= now ? 1 : 0;
            foreach (var router in routers.Where(router => router.NextDeadline <= now))
            {
                router.Advance(now);
                router.SaveWakeUps();
            }

            while (frames.TryDequeue(out var next))
            {
                sent.AddRange(
                    counts && next is (0, 0, _) && next.Frame[Ethernet.HeaderLength + 9] == IpProtocol.Udp ? [now] : []
                );
                routers[next.Router == 0 ? next.Port + 1 : 0].Receive(now, next.Router == 0 ? 0 : next.Router - 1, next.Frame);
            }
        }

        var gaps = sent.Zip(sent.Skip(1), (first, second) => (second - first).TotalMilliseconds).ToList();
        Assert.InRange(wakeUps, 100, 135);
        Assert.InRange(gaps.Min(), 7.5, 8);
        Assert.InRange(gaps.Max(), 9.5, 10);
    }

    private sealed class Host(int index, Queue<(int Router, int Port, byte[] Frame)> frames) : IRouterHost
    {
        public void Transmit(int port, ReadOnlySpan<byte> frame) => frames.Enqueue((index, port, frame.ToArray()));

        public void Deliver(int udpPort, ReadOnlySpan<byte> payload) { }

        public void Report(RouterEvent routerEvent) { }
    }
}
