using Emulator.Experiments.Probing;
using Emulator.Experiments.Running;
using Emulator.Wire;
using Emulator.Wire.Mpls;

namespace Emulator.Web.Recording;

/// <summary>
/// Measures how a multipath really splits: a probe is one packet of each flow, and this counts by which arc each leaves the
/// head-end. The paths share no link, so the arc names the path.
/// </summary>
internal sealed class FlowCounter(LabSession session)
{
    private readonly Dictionary<int, (long Number, List<int> Arcs)> probes = [];
    private readonly Dictionary<int, Indices> latest = [];

    /// <summary>The arc of each flow, whenever that has changed.</summary>
    public List<(TimeSpan At, int Tunnel, Indices Arcs)> Changes { get; } = [];

    public void Overhear(TimeSpan at, int arc, ReadOnlySpan<byte> frame)
    {
        if (
            Ethernet.Type(frame) != EtherType.Mpls
            || Probe(frame[Ethernet.HeaderLength..]) is not var (tunnel, number)
            || session.Tunnels[tunnel].Tunnel.From != session.Lab.Network.From(arc)
        )
        {
            return;
        }

        if (!probes.TryGetValue(tunnel, out var probe) || probe.Number != number)
        {
            probes[tunnel] = probe = (number, []);
        }

        probe.Arcs.Add(arc);
        if (
            probe.Arcs.Count == session.Lab.Probes.Flows
            && new Indices(probe.Arcs) is var arcs
            && arcs != latest.GetValueOrDefault(tunnel)
        )
        {
            Changes.Add((at, tunnel, latest[tunnel] = arcs));
        }
    }

    private static (int Tunnel, long Number)? Probe(ReadOnlySpan<byte> labelled)
    {
        var packet = labelled[LabelStack.Length(labelled)..];
        return
            packet.Length == ProbePacket.Length
            && Ipv4Header.Read(packet, out var datagram).Protocol == IpProtocol.Udp
            && ProbePacket.Read(Udp.Read(datagram, out var payload).DestinationPort, payload) is var (tunnel, number)
            ? ((int)tunnel, number)
            : null;
    }
}
