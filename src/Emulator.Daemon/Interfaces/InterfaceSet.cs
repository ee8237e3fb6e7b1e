using System.ComponentModel;
using Emulator.Daemon.Configuration;
using Emulator.Daemon.Linux;
using SharpPcap;

namespace Emulator.Daemon.Interfaces;

/// <summary>
/// Keeps the router's ports in step with the kernel's interfaces: opens those that appear, and tells of carrier.
/// </summary>
internal sealed class InterfaceSet : IDisposable
{
    private const int QueuesPerPort = 3;

    private static readonly TimeSpan RetryPause = TimeSpan.FromMilliseconds(500);

    private readonly Moderation moderation = new();
    private readonly PollGroup group = new();
    private readonly HostConfig host;
    private readonly IRouterThread loop;
    private readonly LinkWatcher watcher;
    private readonly InterfaceState?[] told;
    private readonly bool[] isOpening;
    private readonly string?[] failures;
    private readonly PollEntry[] rest;

    /// <param name="isReal">Which ports are on real interfaces. By default, all.</param>
    public InterfaceSet(DaemonConfig config, IRouterThread loop, Func<int, bool>? isReal = null)
    {
        host = config.Daemon;
        this.loop = loop;
        watcher = NetworkNamespace.Run(host.Namespace, () => new LinkWatcher()).GetAwaiter().GetResult();
        All =
        [
            .. Enumerable
                .Range(0, config.Wires.Count)
                .Where(isReal ?? (_ => true))
                .Select(port => new LiveInterface(port, config.Router.Interfaces[port], config.Wires[port], loop.Report)),
        ];
        told = new InterfaceState?[config.Wires.Count];
        isOpening = new bool[config.Wires.Count];
        failures = new string?[config.Wires.Count];
        rest = new PollEntry[Descriptors];
    }

    /// <summary>In the order of their port numbers.</summary>
    public LiveInterface[] All { get; }

    /// <summary>How many entries <see cref="Watch"/> fills.</summary>
    public int Descriptors => 2 + (QueuesPerPort * All.Length);

    /// <summary>When to wake, even if nothing comes.</summary>
    public TimeSpan NextDue(TimeSpan now)
    {
        var isPaused = now < moderation.PausedUntil;
        var due = isPaused ? moderation.PausedUntil : TimeSpan.MaxValue;
        foreach (var port in All)
        {
            due = Clock.Earlier(due, Clock.Earlier(port.NextDue(Lane.Notify), port.NextDue(Lane.Control)));
            due = isPaused ? due : Clock.Earlier(due, port.NextDue(Lane.Data));
        }

        return due;
    }

    /// <summary>The port whose frame in this lane is due first; null if none is due by that time.</summary>
    public LiveInterface? FirstDue(Lane lane, TimeSpan until)
    {
        LiveInterface? first = null;
        foreach (var port in All)
        {
            if (port.NextDue(lane) <= until && (first is null || port.NextDue(lane) < first.NextDue(lane)))
            {
                first = port;
            }
        }

        return first;
    }

    /// <summary>
    /// Says what to poll during a sleep. A link whose delay outlasts the sleep need not interrupt it, since what arrives is not
    /// due before. With a sleep of zero, it lists all that is to be collected.
    /// </summary>
    public void Watch(Span<PollEntry> entries, TimeSpan now, TimeSpan sleep)
    {
        var sleeps = sleep > TimeSpan.Zero;
        var watchesAll = sleeps;
        entries[0] = new PollEntry(watcher.Descriptor);
        entries[^1] = new PollEntry(-1);
        for (var i = 0; i < All.Length; i++)
        {
            var port = All[i];
            var canWait = sleeps && port.Wire.Delay >= sleep;
            var isPaused = canWait || (sleeps && now < moderation.PausedUntil);
            var own = entries[(1 + (QueuesPerPort * i))..];
            own[0] = new PollEntry(sleeps ? -1 : port.Beats?.Descriptor ?? -1);
            own[1] = new PollEntry(canWait ? -1 : port.Control?.Descriptor ?? -1);
            own[2] = new PollEntry(isPaused ? -1 : port.Data?.Descriptor ?? -1);
            watchesAll &= !isPaused;
        }

        if (watchesAll)
        {
            entries[^1] = group.Of(entries[..^1]);
            entries[..^1].Fill(new PollEntry(-1));
        }
    }

    /// <summary>After a sleep, looks at the queues that <see cref="Watch"/> left out of it.</summary>
    public void LookAtTheRest(Span<PollEntry> entries, TimeSpan now)
    {
        var isGroupQuiet = entries[^1] is { Descriptor: >= 0, Found: 0 };
        Watch(rest, now, TimeSpan.Zero);
        for (var i = 0; i < rest.Length; i++)
        {
            var isBeats = i % QueuesPerPort == 1;
            var wasWatched = entries[i].Descriptor >= 0 || (isGroupQuiet && !isBeats);
            rest[i].Descriptor = wasWatched ? -1 : rest[i].Descriptor;
        }

        Libc.Poll(rest, TimeSpan.Zero);
        for (var i = 0; i < rest.Length; i++)
        {
            entries[i].Found |= rest[i].Found;
        }
    }

    /// <summary>Reads the frames that the poll found ready.</summary>
    /// <param name="mostData">For each port.</param>
    public void Collect(ReadOnlySpan<PollEntry> entries, TimeSpan now, int mostData = LiveInterface.DataBurst)
    {
        var taken = 0;
        var isDrained = true;
        for (var i = 0; i < All.Length; i++)
        {
            var port = All[i];
            var own = entries[(1 + (QueuesPerPort * i))..];
            if (own[0].Found != 0)
            {
                port.CollectBeats();
            }

            if (own[1].Found != 0)
            {
                port.CollectControl();
            }

            var data = own[2].Found != 0 ? port.CollectData(mostData) : 0;
            taken += data;
            isDrained &= data < mostData;
            if (port.IsBroken)
            {
                port.Detach();
                Update(port);
            }
        }

        moderation.Took(taken, isDrained, now);
    }

    /// <summary>Tells the router of changes of carrier, if the poll found any. Returns whether it did.</summary>
    public bool FollowKernel(ReadOnlySpan<PollEntry> entries)
    {
        if (entries[0].Found != 0)
        {
            watcher.Read(() => Array.ForEach(All, Update));
        }

        return entries[0].Found != 0;
    }

    public void Flush() => Array.ForEach(All, port => port.Flush());

    public void Rewire(LiveInterface port, WireConfig wire)
    {
        port.Rewire(wire);
        Update(port);
    }

    public void Dispose()
    {
        Array.ForEach(All, port => port.Detach());
        group.Dispose();
        watcher.Dispose();
    }

    private void Update(LiveInterface port)
    {
        var before = port.Kernel;
        var kernel = watcher.Find(port.Config.Name);
        port.Kernel = kernel;
        if (kernel?.Index != before?.Index)
        {
            port.Detach();
        }

        if (kernel is not null && kernel.Mtu != before?.Mtu)
        {
            loop.Router.Area.Interfaces[port.Port].Port.LinkMtu = kernel.Mtu;
            if (kernel.Mtu < port.NeededMtu)
            {
                loop.Report(
                    new InterfaceProblem(
                        port.Port,
                        $"Its MTU is {kernel.Mtu}, and full-sized packets need "
                            + $"{port.NeededMtu}. Run: ip link set {port.Config.Name} mtu {port.NeededMtu}"
                    )
                );
            }
        }

        if (port.State == InterfaceState.Opening && !isOpening[port.Port])
        {
            isOpening[port.Port] = true;
            _ = OpenAsync(port, kernel!.Index);
        }

        if (told[port.Port] != port.State)
        {
            if (told[port.Port] == InterfaceState.Up)
            {
                port.LoseFramesInFlight();
            }

            told[port.Port] = port.State;
            loop.Router.SetCarrier(loop.Time, port.Port, port.State == InterfaceState.Up);
            loop.Report(new InterfaceChanged(port.Port, port.State));
        }
    }

    /// <summary>Opening takes many milliseconds, so it happens beside the router's thread.</summary>
    private async Task OpenAsync(LiveInterface port, int index)
    {
        await Task.Yield();
        var name = port.Config.Name;
        var longest = port.LongestFrame;
        Lane[] lanes = port.Config.Passive ? [Lane.Control, Lane.Data] : [Lane.Control, Lane.Data, Lane.Beats];
        var queues = Array.ConvertAll(lanes, lane =>
            NetworkNamespace.Run(host.Namespace, () => PcapQueue.Open(lane, name, longest, host.QueueFrames))
        );
        string? failure = null;
        try
        {
            await Task.WhenAll(queues);
        }
        catch (Exception error) when (error is PcapException or IOException or Win32Exception)
        {
            failure = error.Message;
            await Task.Delay(RetryPause);
        }

        loop.Post(() =>
            Opened(port, index, [.. queues.Where(queue => queue.IsCompletedSuccessfully).Select(queue => queue.Result)], failure)
        );
    }

    private void Opened(LiveInterface port, int index, PcapQueue[] queues, string? failure)
    {
        isOpening[port.Port] = false;
        if (failure is null && port.Kernel?.Index == index)
        {
            group.Forget();
            port.Attach(queues[0], queues[1], queues.ElementAtOrDefault(2));
        }
        else
        {
            Array.ForEach(queues, queue => queue.CloseLater());
        }

        if (failure is not null && failure != failures[port.Port] && port.State == InterfaceState.Opening)
        {
            loop.Report(new InterfaceProblem(port.Port, failure));
        }

        failures[port.Port] = failure;
        Update(port);
    }
}
