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
    private readonly PriorityQueue<(int Arc, InFlight Arrival), (TimeSpan At, long Order)> delayed = new();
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
        channels = new Channel[ChannelCount(network)];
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
    public void ShowCarrier(TimeSpan now, int arc) =>
        Send(arc, CarrierChannel, pool.Copy([], now + processing.Carrier, generation: 0));

    public void Transmit(TimeSpan now, int arc, ReadOnlySpan<byte> frame)
    {
        ref readonly var wire = ref wires[arc];
        if (wire.Condition != ArcCondition.Up)
        {
            return;
        }

        var isData = Ethernet.Type(frame) == EtherType.Mpls;
        var at = now + wire.Delay + (isData ? processing.Forwarding : wire.Handover);
        var fate = interference.Judge(now, arc, frame) ?? new Fate(Copies: 1);
        for (var copy = 1; copy <= fate.Copies; copy++)
        {
            var arrival = pool.Copy(frame, at, wire.Generation);
            if (fate.FlippedBit is { } bit)
            {
                arrival.Frame[bit / 8] ^= (byte)(1 << (bit % 8));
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
        ref readonly var wire = ref wires[arc];
        if (arrival.Frame.IsEmpty)
        {
            wire.Receiver.Router?.SetCarrier(now, wire.Port, wire.Condition != ArcCondition.Dark);
        }
        else if (wire.Generation == arrival.Generation)
        {
            FrameHops++;
            wire.Receiver.Router?.Receive(now, wire.Port, arrival.Frame);
        }

        pool.Return(arrival);
        wire.Receiver.Rearm();
    }

    private InFlight TakeFirst(int source)
    {
        ref var channel = ref channels[source];
        var arrival = channel.First ?? throw new InvalidOperationException("An empty channel was due.");
        channel.First = arrival.Next;
        if (arrival.Next is { } next)
        {
            eventQueue.Add(next.ArrivesAt, source);
        }

        return arrival;
    }

    private void Send(int arc, int kind, InFlight arrival)
    {
        var source = (arc * ChannelsPerArc) + kind;
        ref var channel = ref channels[source];
        if (channel.First is null)
        {
            channel.First = arrival;
            eventQueue.Add(arrival.ArrivesAt, source);
        }
        else
        {
            channel.Last.Next = arrival;
        }

        channel.Last = arrival;
    }

    /// <summary>The ends of a chain of arrivals. Channels and wires are structs, so that those of a large network lie close together.</summary>
    private record struct Channel(InFlight? First, InFlight Last);

    /// <summary>One arc. Its generation changes when it fails, which voids the frames in flight.</summary>
    private record struct Wire(Station Receiver, int Port, TimeSpan Delay, TimeSpan Handover)
    {
        public ArcCondition Condition { get; set; }

        public int Generation { get; set; }
    }
}
