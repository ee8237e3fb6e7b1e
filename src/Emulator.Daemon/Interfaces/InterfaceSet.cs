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
    private static readonly TimeSpan RetryPause = TimeSpan.FromMilliseconds(500);

    private readonly Moderation moderation = new();
    private readonly HostConfig host;
    private readonly IRouterThread loop;
    private readonly LinkWatcher watcher;
    private readonly InterfaceState?[] told;
    private readonly bool[] isOpening;
    private readonly string?[] failures;

    public InterfaceSet(DaemonConfig config, IRouterThread loop)
    {
        host = config.Daemon;
        this.loop = loop;
        watcher = NetworkNamespace.Run(host.Namespace, () => new LinkWatcher()).GetAwaiter().GetResult();
        All =
        [
            .. config.Router.Interfaces.Select((port, index) => new LiveInterface(index, port, config.Wires[index], loop.Report)),
        ];
        told = new InterfaceState?[All.Length];
        isOpening = new bool[All.Length];
        failures = new string?[All.Length];
    }

    /// <summary>By port number.</summary>
    public LiveInterface[] All { get; }

    /// <summary>How many entries <see cref="Watch"/> fills.</summary>
    public int Descriptors => 1 + (2 * All.Length);

    /// <summary>When to wake, even if nothing comes.</summary>
    public TimeSpan NextDue(TimeSpan now)
    {
        var isPaused = now < moderation.PausedUntil;
        var due = isPaused ? moderation.PausedUntil : TimeSpan.MaxValue;
        foreach (var port in All)
        {
            due = Clock.Earlier(due, port.NextDue(controlOnly: isPaused));
        }

        return due;
    }

    /// <summary>
    /// Says what to poll during a sleep. A link whose delay outlasts the sleep need not interrupt it, since what arrives is not
    /// due before. Returns whether any was left out for that reason.
    /// </summary>
    public bool Watch(Span<PollEntry> entries, TimeSpan now, TimeSpan sleep)
    {
        var isAnyLeftOut = false;
        entries[0] = new PollEntry(watcher.Descriptor);
        foreach (var port in All)
        {
            var canWait = sleep > TimeSpan.Zero && port.Wire.Delay >= sleep;
            var isPaused = canWait || now < moderation.PausedUntil;
            entries[1 + (2 * port.Port)] = new PollEntry(canWait ? -1 : port.Control?.Descriptor ?? -1);
            entries[2 + (2 * port.Port)] = new PollEntry(isPaused ? -1 : port.Data?.Descriptor ?? -1);
            isAnyLeftOut |= canWait;
        }

        return isAnyLeftOut;
    }

    /// <summary>Reads whatever the poll found ready.</summary>
    public void Collect(ReadOnlySpan<PollEntry> entries, TimeSpan now)
    {
        if (entries[0].Found != 0)
        {
            watcher.Read(() => Array.ForEach(All, Update));
        }

        var taken = 0;
        var isDrained = true;
        foreach (var port in All)
        {
            if (entries[1 + (2 * port.Port)].Found != 0)
            {
                port.CollectControl();
            }

            var data = entries[2 + (2 * port.Port)].Found != 0 ? port.CollectData() : 0;
            taken = taken + data;
            isDrained = isDrained && data < LiveInterface.DataBurst;
            if (port.Control?.IsBroken == true || port.Data?.IsBroken == true)
            {
                port.Detach();
                Update(port);
            }
        }

        moderation.Took(taken, isDrained, now);
    }

    public void Rewire(int port, WireConfig wire)
    {
        All[port].Rewire(wire);
        Update(All[port]);
    }

    public void Dispose()
    {
        Array.ForEach(All, port => port.Detach());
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
        Task<PcapQueue>[] queues =
        [
            NetworkNamespace.Run(host.Namespace, () => PcapQueue.ForControl(name, longest)),
            NetworkNamespace.Run(host.Namespace, () => PcapQueue.ForData(name, longest, host.QueueFrames)),
        ];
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
        if (queues is [var control, var data] && port.Kernel?.Index == index)
        {
            port.Attach(control, data);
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
