using Emulator.Experiments.Running;
using Emulator.Labs;
using Emulator.Model;
using Emulator.Wire;

namespace Emulator.Simulation;

/// <summary>The arcs of a virtual network, with the frames and the changes of carrier that are on their way.</summary>
internal sealed class Wires
{
    // An arc has a channel each for data, control and carrier changes. A channel delivers in the order of sending, so the
    // event queue needs to hold only its first arrival.
    private const int DataChannel = 0;
    private const int ControlChannel = 1;
    private const int CarrierChannel = 2;
    private const int ChannelsPerArc = 3;

    private readonly ProcessingSettings processing;
    private readonly EventQueue eventQueue;
    private readonly Wire[] wires;
    private readonly Channel[] channels;
    private readonly Interference interference;
    private readonly PriorityQueue<(int Arc, Arrival Arrival), (TimeSpan At, long Order)> delayed = new();
    private readonly FramePool pool = new();
    private readonly int delayedSource;
    private long delays;

    public Wires(Lab lab, Addressing addressing, Station[] stations, EventQueue eventQueue)
    {
        var network = lab.Network;
        processing = lab.Processing;
        this.eventQueue = eventQueue;
        wires =
        [
            .. Enumerable
                .Range(0, network.ArcCount)
                .Select(arc => new Wire(
                    stations[network.To(arc)],
                    addressing.Port(Arc.Reverse(arc)),
                    network.DelayOf(arc),
                    processing.Handover(network.Routers[network.To(arc)])
                )),
        ];
        interference = new Interference(network, lab.Seed);
        channels = [.. Enumerable.Range(0, ChannelCount(network)).Select(_ => new Channel())];
        delayedSource = channels.Length + stations.Length;
    }

    /// <summary>Frames that have crossed a link.</summary>
    public long FrameHops { get; private set; }

    /// <summary>The channels are the first sources of the event queue. The stations follow, and then the delayed frames.</summary>
    public static int ChannelCount(Network network) => ChannelsPerArc * network.ArcCount;

    public void Disturb(TimeSpan now, MessageFault fault) => interference.Add(fault, now);

    public void Set(TimeSpan now, int arc, ArcCondition condition)
    {
        wires[arc].Generation += condition == ArcCondition.Up ? 0 : 1;
        wires[arc].Condition = condition;
        ShowCarrier(now, arc);
    }

    /// <summary>Lets the arc's receiver notice whether it has carrier.</summary>
    public void ShowCarrier(TimeSpan now, int arc) => Send(arc, CarrierChannel, new Arrival(now + processing.Carrier));

    public void Transmit(TimeSpan now, int arc, ReadOnlySpan<byte> frame)
    {
        if (wires[arc] is not { Condition: ArcCondition.Up } wire)
        {
            return;
        }

        var isData = Ethernet.Type(frame) == EtherType.Mpls;
        var at = now + wire.Delay + (isData ? processing.Forwarding : wire.Handover);
        var fate = interference.Judge(now, arc, frame) ?? new Fate(Copies: 1);
        for (var copy = 1; copy <= fate.Copies; copy++)
        {
            var arrival = new Arrival(at, wire.Generation, pool.Copy(frame), frame.Length);
            if (fate.FlippedBit is { } bit)
            {
                arrival.Buffer![bit / 8] ^= (byte)(1 << (bit % 8));
            }

            if (copy == fate.Copies && fate.Delay > TimeSpan.Zero)
            {
                delayed.Enqueue((arc, arrival), (at + fate.Delay, delays++));
                eventQueue.Add(at + fate.Delay, delayedSource);
            }
            else
            {
                Send(arc, isData ? DataChannel : ControlChannel, arrival);
            }
        }
    }

    /// <summary>Hands over what is due from one of the event queue's sources.</summary>
    public void Deliver(TimeSpan now, int source)
    {
        var (arc, arrival) = source == delayedSource ? delayed.Dequeue() : (source / ChannelsPerArc, TakeFirst(source));
        var wire = wires[arc];
        if (arrival.Buffer is null)
        {
            wire.Receiver.Router?.SetCarrier(now, wire.Port, wire.Condition != ArcCondition.Dark);
        }
        else
        {
            if (wire.Generation == arrival.Generation)
            {
                FrameHops++;
                wire.Receiver.Router?.Receive(now, wire.Port, arrival.Buffer.AsSpan(0, arrival.Length));
            }

            pool.Return(arrival.Buffer);
        }

        wire.Receiver.Rearm();
    }

    private Arrival TakeFirst(int source)
    {
        var arrival = channels[source].Dequeue();
        if (channels[source].TryPeek(out var next))
        {
            eventQueue.Add(next.At, source);
        }

        return arrival;
    }

    private void Send(int arc, int kind, in Arrival arrival)
    {
        var source = (arc * ChannelsPerArc) + kind;
        channels[source].Enqueue(arrival);
        if (channels[source].Count == 1)
        {
            eventQueue.Add(arrival.At, source);
        }
    }

    /// <summary>A frame or, without one, a change of carrier.</summary>
    /// <param name="Generation">That of the arc when the frame was sent.</param>
    private readonly record struct Arrival(TimeSpan At, int Generation = 0, byte[]? Buffer = null, int Length = 0);

    private sealed class Channel : Queue<Arrival>;

    /// <summary>One arc. Its generation changes when it fails, which voids the frames in flight.</summary>
    private sealed record Wire(Station Receiver, int Port, TimeSpan Delay, TimeSpan Handover)
    {
        public ArcCondition Condition { get; set; }

        public int Generation { get; set; }
    }
}
