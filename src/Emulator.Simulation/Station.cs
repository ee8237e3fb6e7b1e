using Emulator.Router;
using Emulator.Router.Runtime;

namespace Emulator.Simulation;

/// <summary>The place of one router in a virtual network, which outlasts its restarts.</summary>
/// <param name="arcs">Those that leave it, by port.</param>
internal sealed class Station(VirtualNetwork network, int index, int[] arcs) : IRouterHost
{
    private TimeSpan wakeAt = TimeSpan.MaxValue;
    private long earlierDrops;

    public int[] Arcs => arcs;

    /// <summary>Null while it is down.</summary>
    public LabelSwitchRouter? Router
    {
        get;
        set
        {
            earlierDrops = QueueDrops;
            field?.Area.Database.Clear();
            field = value;
        }
    }

    public long QueueDrops => earlierDrops + (Router?.Processor.Dropped ?? 0);

    public Memos Memos => network.Memos;

    /// <summary>Does nothing if an earlier wake-up has superseded this one.</summary>
    public void Wake()
    {
        if (wakeAt == network.Now)
        {
            wakeAt = TimeSpan.MaxValue;
            Router?.Advance(network.Now);
            Rearm();
        }
    }

    public void Rearm()
    {
        if (Router?.NextDeadline is { } deadline && deadline < wakeAt)
        {
            wakeAt = deadline > network.Now ? deadline : network.Now;
            network.WakeAt(wakeAt, index);
        }
    }

    public void Transmit(int port, ReadOnlySpan<byte> frame)
    {
        if (network.Outside?.Takes(index, port, frame) != true)
        {
            network.Transmit(arcs[port], frame);
        }
    }

    public void Deliver(int udpPort, ReadOnlySpan<byte> payload) => network.Deliver(index, udpPort, payload);

    public void Report(RouterEvent routerEvent) => network.Report(index, routerEvent);
}
