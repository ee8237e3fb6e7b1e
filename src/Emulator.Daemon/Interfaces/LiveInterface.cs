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
    private readonly DelayLine controlLine;
    private readonly DelayLine dataLine;
    private readonly SendBatch batch;
    private readonly Action<RouterEvent> report;
    private long received;
    private long sent;

    public LiveInterface(int port, InterfaceConfig config, WireConfig wire, Action<RouterEvent> report)
    {
        Port = port;
        Config = config;
        Wire = wire;
        this.report = report;
        controlLine = new DelayLine(LongestFrame);
        dataLine = new DelayLine(LongestFrame);
        batch = new SendBatch(LongestFrame);
    }

    public int Port { get; }

    public InterfaceConfig Config { get; }

    public WireConfig Wire { get; private set; }

    public KernelLink? Kernel { get; set; }

    public PcapQueue? Control { get; private set; }

    public PcapQueue? Data { get; private set; }

    /// <summary>When the last control frame was handed to the router.</summary>
    public TimeSpan HeardAt { get; private set; }

    public int LongestFrame => Ethernet.HeaderLength + Config.Mtu + Router.Runtime.Port.LabelRoom;

    public int NeededMtu => Config.Mtu + (Config is { Passive: false, Rsvp: true } ? Router.Runtime.Port.LabelRoom : 0);

    public InterfaceState State =>
        Kernel is null ? InterfaceState.Missing
        : !Kernel.IsUp ? InterfaceState.Down
        : Data is null ? InterfaceState.Opening
        : Kernel.HasCarrier && Wire.Fault != Fault.Dark ? InterfaceState.Up
        : InterfaceState.NoCarrier;

    /// <summary>When a frame has waited out its delay.</summary>
    public TimeSpan NextDue(bool controlOnly) =>
        controlOnly ? controlLine.NextDue : Clock.Earlier(controlLine.NextDue, dataLine.NextDue);

    public void Attach(PcapQueue control, PcapQueue data)
    {
        Control = control;
        Data = data;
    }

    public void Detach()
    {
        CountOverflows();
        Control?.CloseLater();
        Data?.CloseLater();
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

    public void LoseFramesInFlight()
    {
        controlLine.Clear();
        dataLine.Clear();
    }

    /// <summary>Moves frames from the kernel's queue into the delay line, and returns how many.</summary>
    public int CollectControl() => Collect(Control, controlLine, ControlBurst);

    public int CollectData() => Collect(Data, dataLine, DataBurst);

    /// <param name="now">By the machine's clock.</param>
    /// <param name="routerTime">The same moment, by the router's.</param>
    public void DeliverControl(LabelSwitchRouter? router, TimeSpan now, TimeSpan routerTime)
    {
        while (controlLine.NextDue <= now)
        {
            var frame = controlLine.Take();
            HeardAt = now;
            router?.Receive(routerTime, Port, frame);
        }
    }

    public void DeliverData(LabelSwitchRouter router, TimeSpan now, TimeSpan routerTime)
    {
        for (var count = 0; count < 2 * DataBurst && dataLine.NextDue <= now; count++)
        {
            var frame = dataLine.Take();
            OffloadedChecksum.Complete(frame);
            router.Receive(routerTime, Port, frame);
        }
    }

    /// <param name="mayWait">Whether <see cref="Flush"/> is about to be called anyway.</param>
    public void Send(ReadOnlySpan<byte> frame, bool mayWait)
    {
        if (Loses(Wire.SendLoss))
        {
            drops[(int)WireDrop.Emulated]++;
            return;
        }

        batch.Add(frame);
        if (!mayWait || batch.IsFull)
        {
            Flush();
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
        );
    }

    private static bool Loses(double share) => share > 0 && Random.Shared.NextDouble() < share;

    private void CountOverflows() =>
        drops[(int)WireDrop.QueueFull] += (Control?.TakeOverflows() ?? 0) + (Data?.TakeOverflows() ?? 0);

    private int Collect(PcapQueue? queue, DelayLine line, int most)
    {
        // The delay counts from the kernel's stamp, so that a late turn does not lengthen it. The wall clock may be set back.
        var now = Clock.Now;
        var wall = Clock.SinceEpoch;
        var count = 0;
        while (queue is not null && count < most && queue.TryRead(out var frame, out var arrived, out var length))
        {
            count++;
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
                drops[(int)WireDrop.QueueFull]++;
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
