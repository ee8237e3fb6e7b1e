using Emulator.Daemon.Configuration;
using Emulator.Daemon.Hosting;
using Emulator.Daemon.Interfaces;
using Emulator.Daemon.Linux;
using Emulator.Daemon.Monitoring;
using Emulator.Live.Layout;
using Emulator.Router.Inspection;
using Emulator.Router.Runtime;
using Emulator.Tests.Support;
using Microsoft.Extensions.Logging.Abstractions;
using static Emulator.Tests.Live.Rig;

namespace Emulator.Tests.Live;

/// <summary>Two routers in this process, so that the test can hold one's thread up as a path computation would.</summary>
[Collection(nameof(LiveLabs))]
public sealed class StarvationTests
{
    [Fact]
    public async Task BFD_outlasts_a_busy_router_and_a_flood_of_data()
    {
        using var spaces = new Spaces("A", "B");
        spaces.Link("A:eth1", "B:eth1", mtu: 1516);
        var blueprint = new Blueprint(TestLab.Parse("links: [[A, B]]", SlowBfd), Extras.None);
        using var a = new Hosted(blueprint.Config(0), spaces["A"]);
        using var b = new Hosted(blueprint.Config(1), spaces["B"]);
        Eventually(() => Assert.All([a, b], each => Assert.True(each.IsSteady)));

        // For seven detection times B reads nothing, and A meanwhile fills its queue many times over.
        var stalled = b.Loop.Ask(() => SpinWait.SpinUntil(() => false, TimeSpan.FromSeconds(1)));
        byte[] frame = [.. new byte[12], 0x88, 0x47, .. new byte[50]];
        await a.Loop.Ask(() =>
            Enumerable.Range(0, 20_000).Count(_ => Libc.Write(a.Loop.Interfaces.All[0].Data!.Descriptor, frame) > 0)
        );
        await stalled;
        await Task.Delay(TimeSpan.FromMilliseconds(300), TestContext.Current.CancellationToken);

        Assert.All([a, b], each => Assert.Single(each.Events.After(0), logged => logged.Event is BfdChanged));
        Assert.True(b.Loop.Keeper!.CountRepeats() > 0);
        Assert.True((await b.Loop.Ask(b.Loop.Interfaces.All[0].Snapshot)).Drops[WireDrop.QueueFull] > 0);
    }

    private sealed class Hosted : IDisposable
    {
        private readonly CancellationTokenSource stop = new();
        private readonly DaemonMetrics metrics;
        private readonly Thread thread;

        public Hosted(DaemonConfig config, string space)
        {
            config = config with { Daemon = config.Daemon with { Namespace = space } };
            metrics = new DaemonMetrics(config);
            Events = new EventLog(config, metrics, NullLoggerFactory.Instance);
            Events.StartAsync(stop.Token);
            Loop = new RouterLoop(config, Events, metrics);
            thread = new Thread(() => Loop.Run(stop.Token));
            thread.Start();
        }

        public RouterLoop Loop { get; }

        public EventLog Events { get; }

        public bool IsSteady => Loop.Ask(() => RouterStatus.Of(Loop.Router)).Result is { Adjacent: [true], Watched: [true] };

        public void Dispose()
        {
            stop.Cancel();
            thread.Join();
            Events.StopAsync(CancellationToken.None).Wait();
            Array.ForEach<IDisposable>([Loop, Events, metrics, stop], part => part.Dispose());
        }
    }
}
