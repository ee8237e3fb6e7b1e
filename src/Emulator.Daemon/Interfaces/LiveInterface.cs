using Emulator.Daemon.Configuration;
using Emulator.Daemon.Linux;
using Emulator.Router;
using Emulator.Router.Configuration;
using Emulator.Router.Runtime;
using Emulator.Wire;

namespace Emulator.Daemon.Interfaces;

/// <summary>One of the router's ports on a real interface, which may come and go. It belongs to the router's thread.</summary>
internal sealed class LiveInterface
{
    /// <summary>The most data frames that are forwarded before control frames and timers are served again.</summary>
    public const int DataBurst = 64;

    private const int ControlBurst = 512;

    private readonly long[] drops = new long[Enum.GetValues<WireDrop>().Length];
    private readonly DelayLine[] lines;
    private readonly SendBatch batch;
    private readonly Policer policer = new();
    private readonly Action<RouterEvent> report;
    private long received;
    private long sent;

    public LiveInterface(int port, InterfaceConfig config, WireConfig wire, Action<RouterEvent> report)
    {
        Port = port;
        Config = config;
        Wire = wire;
        this.report = report;
        lines = [.. Enum.GetValues<Lane>().Select(_ => new DelayLine(LongestFrame))];
        batch = new SendBatch(LongestFrame);
    }

    public int Port { get; }

    public InterfaceConfig Config { get; }

    public WireConfig Wire { get; private set; }

    public KernelLink? Kernel { get; set; }

    public PcapQueue? Beats { get; private set; }

    public PcapQueue? Control { get; private set; }

    public PcapQueue? Data { get; private set; }

    public bool IsBroken => Beats?.IsBroken == true || Control?.IsBroken == true || Data?.IsBroken == true;

    /// <summary>When the last control frame that the router was given had crossed the link.</summary>
    public TimeSpan HeardAt { get; private set; }

    public long DataOverflows { get; private set; }

    public long ControlOverflows { get; private set; }

    public int LongestFrame => Ethernet.HeaderLength + Config.Mtu + Router.Runtime.Port.LabelRoom;

    public int NeededMtu => NeededMtuOf(Config);

    public InterfaceState State =>
        Kernel is null ? InterfaceState.Missing
        : !Kernel.IsUp ? InterfaceState.Down
        : Data is null ? InterfaceState.Opening
        : Kernel.HasCarrier && Wire.Fault != Fault.Dark ? InterfaceState.Up
        : InterfaceState.NoCarrier;

    public static int NeededMtuOf(InterfaceConfig port) =>
        port.Mtu + (port is { Passive: false, Rsvp: true } ? Router.Runtime.Port.LabelRoom : 0);

    /// <summary>When the lane's first frame has waited out its delay.</summary>
    public TimeSpan NextDue(Lane lane) => lines[(int)lane].NextDue;

    /// <param name="beats">Null towards hosts.</param>
    public void Attach(PcapQueue control, PcapQueue data, PcapQueue? beats)
    {
        Control = control;
        Data = data;
        Beats = beats;
    }

    public void Detach()
    {
        CountOverflows();
        Array.ForEach([Beats, Control, Data], queue => queue?.CloseLater());
        Beats = null;
        Control = null;
        Data = null;
    }

    public void Rewire(WireConfig wire)
    {
        Wire = wire;
        if (wire.Fault != Fault.None)
        {
            LoseFramesInFlight();
        }
    }

    public void LoseFramesInFlight() => Array.ForEach(lines, line => line.Clear());

    /// <summary>Moves frames from the kernel's queue into the delay line.</summary>
    public void CollectBeats() => Collect(Beats, Lane.Beats, ControlBurst);

    public void CollectControl() => Collect(Control, Lane.Control, ControlBurst);

    /// <summary>Returns how many it took.</summary>
    public int CollectData(int most) => Collect(Data, Lane.Data, most);

    /// <summary>Hands the lane's first frame to the router, or discards it.</summary>
    public void Deliver(Lane lane, LabelSwitchRouter? router, TimeSpan routerTime)
    {
        var due = NextDue(lane);
        var frame = lines[(int)lane].Take();
        if (lane == Lane.Data)
        {
            OffloadedChecksum.Complete(frame);
        }
        else
        {
            HeardAt = Clock.Later(HeardAt, due);
        }

        router?.Receive(routerTime, Port, frame);
    }

    /// <summary>The frame leaves with the next <see cref="Flush"/>, at the latest.</summary>
    public void Send(LabelSwitchRouter router, ReadOnlySpan<byte> frame)
    {
        if (Wire.Police && !policer.Admits(router.Now, router.Area.Interfaces[Port].Port.Config.Capacity, frame))
        {
            drops[(int)WireDrop.Policed]++;
        }
        else if (Loses(Wire.SendLoss))
        {
            drops[(int)WireDrop.Emulated]++;
        }
        else
        {
            batch.Add(frame);
            if (batch.IsFull)
            {
                Flush();
            }
        }
    }

    public void Flush()
    {
        var offered = batch.Count;
        var taken = batch.Send(Data?.Descriptor ?? -1);
        sent += taken;
        drops[(int)WireDrop.SendFailed] += offered - taken;
    }

    public InterfaceSnapshot Snapshot()
    {
        CountOverflows();
        return new(
            Config.Name,
            State,
            Kernel?.Mtu,
            NeededMtu,
            Wire,
            received,
            sent,
            Enum.GetValues<WireDrop>().ToDictionary(why => why, why => drops[(int)why])
        )
        {
            IsOpen = Data is not null,
        };
    }

    /// <summary>Asks the kernel how many frames have found a queue full.</summary>
    public void CountOverflows()
    {
        DataOverflows += Data?.TakeOverflows() ?? 0;
        ControlOverflows += (Beats?.TakeOverflows() ?? 0) + (Control?.TakeOverflows() ?? 0);
        drops[(int)WireDrop.QueueFull] = DataOverflows + ControlOverflows;
    }

    private static bool Loses(double share) => share > 0 && Random.Shared.NextDouble() < share;

    private int Collect(PcapQueue? queue, Lane lane, int most)
    {
        // The delay counts from the kernel's stamp, so that a late turn does not lengthen it. The wall clock may be set back.
        var now = Clock.Now;
        var wall = Clock.SinceEpoch;
        var count = 0;
        while (queue is not null && count < most && queue.TryRead(out var frame, out var arrived, out var length))
        {
            count++;
            var line = lines[(int)(lane == Lane.Control && Frames.IsNotify(frame) ? Lane.Notify : lane)];
            if (length > frame.Length)
            {
                CountOversized(length);
            }
            else if (Wire.Fault != Fault.None || Loses(Wire.Loss))
            {
                drops[(int)WireDrop.Emulated]++;
            }
            else if (!line.TryAdd(now - Clock.Later(TimeSpan.Zero, wall - arrived) + Wire.Delay, frame))
            {
                DataOverflows += lane == Lane.Data ? 1 : 0;
                ControlOverflows += lane == Lane.Data ? 0 : 1;
            }
        }

        received += count;
        return count;
    }

    private void CountOversized(int length)
    {
        if (drops[(int)WireDrop.Oversized]++ == 0)
        {
            report(
                new InterfaceProblem(
                    Port,
                    $"A frame of {length} bytes arrived, and the MTU is {Config.Mtu}. "
                        + "Lower the sender's MTU, or turn its segmentation offload off: ethtool -K DEVICE tx off"
                )
            );
        }
    }
}
