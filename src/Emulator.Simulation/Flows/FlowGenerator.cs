using Emulator.Experiments.Running;
using Emulator.Experiments.Tracing;
using Emulator.Model;
using Emulator.Wire;

namespace Emulator.Simulation.Flows;

/// <summary>
/// Sends numbered UDP packets of many flows into one tunnel. It learns each packet's route from the wires, and its order from the
/// tail, so nothing that it reports relies on the head-end's own state.
/// </summary>
internal sealed class FlowGenerator
{
    private const ushort Port = 50_506;
    private const int PayloadLength = 8;
    private const int Length = Ipv4Header.ShortestLength + Udp.HeaderLength + PayloadLength;

    private readonly LabSession session;
    private readonly LabTunnel tunnel;
    private readonly (Ipv4 Source, Ipv4 Destination, ushort Port)[] tuples;
    private readonly (uint Sent, uint Highest, uint Arrived, bool Reordered)[] states;

    // The routes that packets have taken so far, as a tree whose root is the head-end; and where in it each packet in flight is.
    private readonly List<(int Parent, int Arc)> steps = [(-1, -1)];
    private readonly Dictionary<(int Parent, int Arc), int> children = [];
    private readonly Dictionary<ulong, int> inFlight = [];
    private readonly int[] lastSteps;

    public FlowGenerator(LabSession session, VirtualNetwork network, LabTunnel tunnel, int flows, Random random)
    {
        this.session = session;
        this.tunnel = tunnel;

        // Like probes they go to 127/8, and so stay wherever the tunnel ends. The sources are for benchmarks (RFC 2544).
        tuples =
        [
            .. Enumerable
                .Range(0, flows)
                .Select(_ =>
                    (
                        new Ipv4(0xC612_0000 + (uint)random.Next(1 << 17)),
                        new Ipv4(0x7F00_0000 + (uint)random.Next(1, 1 << 24)),
                        (ushort)random.Next(1024, ushort.MaxValue)
                    )
                ),
        ];
        states = new (uint, uint, uint, bool)[flows];
        lastSteps = new int[flows];
        network.Transmitted += Follow;
        session.Delivered += Receive;
    }

    public int Count => tuples.Length;

    /// <summary>Since the last <see cref="Reset"/>, the flows of which a packet was overtaken by a later one.</summary>
    public int Reordered => states.Count(state => state.Reordered);

    /// <summary>Since then, the flows of which a packet has not arrived.</summary>
    public int Lossy => states.Count(state => state.Arrived < state.Sent);

    public void Reset()
    {
        Array.Clear(states);
        Array.Clear(lastSteps);
        inFlight.Clear();
    }

    /// <summary>By flow, the route of its last packet to arrive; null if none has.</summary>
    public Route?[] Routes()
    {
        var routes = lastSteps.Distinct().ToDictionary(step => step, step => step == 0 ? null : new Route([.. Arcs(step)]));
        return Array.ConvertAll(lastSteps, step => routes[step]);

        IEnumerable<int> Arcs(int step) => step == 0 ? [] : Arcs(steps[step].Parent).Append(steps[step].Arc);
    }

    public void Send(int flow)
    {
        Span<byte> packet = stackalloc byte[Length];
        var (source, destination, port) = tuples[flow];
        var name = ((ulong)flow << 32) | ++states[flow].Sent;
        new WireWriter(packet[^PayloadLength..]).U64(name);
        Udp.Write(packet[Ipv4Header.ShortestLength..], source, destination, port, Port);
        new Ipv4Header(source, destination, IpProtocol.Udp, Ttl: 255).Write(packet, Udp.HeaderLength + PayloadLength);
        session.Network.Inject(tunnel.Tunnel.From, tunnel.Id, packet);
    }

    /// <summary>Whatever labels or envelope a packet has, its UDP header and payload end the frame.</summary>
    private void Follow(TimeSpan at, int arc, ReadOnlySpan<byte> frame)
    {
        if (
            frame.Length < Length
            || Udp.HeaderLength + PayloadLength is var length
                && (
                    new WireReader(frame[^(length - 2)..]).U32() != (((uint)Port << 16) | (uint)length)
                    || ControlFrame.Of(frame) is not null
                )
        )
        {
            return;
        }

        var name = new WireReader(frame[^PayloadLength..]).U64();
        var step = (inFlight.GetValueOrDefault(name), arc);
        if (children.TryAdd(step, steps.Count))
        {
            steps.Add(step);
        }

        inFlight[name] = children[step];
    }

    private void Receive(int router, int udpPort, ReadOnlySpan<byte> payload)
    {
        if (
            udpPort == Port
            && router == tunnel.Tunnel.To
            && new WireReader(payload).U64() is var name
            && inFlight.Remove(name, out var step)
        )
        {
            ref var state = ref states[name >> 32];
            state = (
                state.Sent,
                Math.Max(state.Highest, (uint)name),
                state.Arrived + 1,
                state.Reordered || (uint)name < state.Highest
            );
            lastSteps[name >> 32] = step;
        }
    }
}
