using Emulator.Daemon.Configuration;
using Emulator.Daemon.Interfaces;
using Emulator.Experiments.Running;
using Emulator.Model;
using Emulator.Router;
using Emulator.Router.Configuration;
using Emulator.Simulation;
using Emulator.Wire;

namespace Emulator.Live.Pacing;

/// <summary>
/// Gives the ports between paced routers what a daemon's interfaces have: faults, loss, policing and counters. A port is named
/// by the arc that leaves by it, and outlasts its router's restarts.
/// </summary>
internal sealed class VirtualPorts(Network topology, VirtualNetwork network)
{
    private readonly VirtualPort[] ports = [.. Enumerable.Range(0, topology.ArcCount).Select(_ => new VirtualPort())];

    /// <summary>Until then, in virtual time, a frame of the hosts' is on some wire.</summary>
    public TimeSpan CarriesTrafficUntil { get; private set; }

    public WireConfig WireOf(int arc) => ports[arc].Wire;

    /// <summary>When the last control frame came in, in virtual time. One that is still on its way does not count.</summary>
    public TimeSpan HeardAt(int arc) => ports[arc].HeardAt <= network.Now ? ports[arc].HeardAt : ports[arc].HeardBefore;

    /// <summary>The delay stays the link's own.</summary>
    public void Rewire(int arc, WireConfig wire)
    {
        var port = ports[arc];
        if (wire.Fault != port.Wire.Fault)
        {
            port.HeardAt = HeardAt(arc);
            network.Set(
                Arc.Reverse(arc),
                wire.Fault switch
                {
                    Fault.Silent => ArcCondition.Silent,
                    Fault.Dark => ArcCondition.Dark,
                    _ => ArcCondition.Up,
                }
            );
        }

        port.Wire = wire with { Delay = topology.DelayOf(Arc.Reverse(arc)) };
    }

    /// <summary>Counts a frame that is sent on an arc, and says whether it is to go on.</summary>
    public bool Pass(int arc, LabelSwitchRouter router, int port, ReadOnlySpan<byte> frame)
    {
        var sender = ports[arc];
        var receiver = ports[Arc.Reverse(arc)];
        if (sender.Wire.Police && !sender.Policer.Admits(network.Now, router.Area.Interfaces[port].Port.Config.Capacity, frame))
        {
            return sender.Drop(WireDrop.Policed);
        }

        if (Loses(sender.Wire.SendLoss))
        {
            return sender.Drop(WireDrop.Emulated);
        }

        sender.Sent++;
        receiver.Received++;
        if (receiver.Wire.Fault != Fault.None || Loses(receiver.Wire.Loss))
        {
            return receiver.Drop(WireDrop.Emulated);
        }

        var arrival = network.Now + receiver.Wire.Delay;
        if (Frames.IsUserTraffic(frame))
        {
            CarriesTrafficUntil = arrival > CarriesTrafficUntil ? arrival : CarriesTrafficUntil;
        }
        else if (Ethernet.Type(frame) != EtherType.Mpls)
        {
            receiver.HeardBefore = HeardAt(Arc.Reverse(arc));
            receiver.HeardAt = arrival;
        }

        return true;
    }

    public InterfaceSnapshot Describe(int arc, InterfaceConfig config)
    {
        var port = ports[arc];
        var state = port.Wire.Fault == Fault.Dark ? InterfaceState.NoCarrier : InterfaceState.Up;
        var mtu = LiveInterface.NeededMtuOf(config);
        var drops = Enum.GetValues<WireDrop>().ToDictionary(why => why, why => port.Drops[(int)why]);
        return new(config.Name, state, mtu, mtu, port.Wire, port.Received, port.Sent, drops) { IsOpen = true };
    }

    private static bool Loses(double share) => share > 0 && Random.Shared.NextDouble() < share;

    private sealed class VirtualPort
    {
        public WireConfig Wire { get; set; } = new();

        public Policer Policer { get; } = new();

        public long[] Drops { get; } = new long[Enum.GetValues<WireDrop>().Length];

        public long Sent { get; set; }

        public long Received { get; set; }

        public TimeSpan HeardAt { get; set; }

        public TimeSpan HeardBefore { get; set; }

        public bool Drop(WireDrop why)
        {
            Drops[(int)why]++;
            return false;
        }
    }
}
