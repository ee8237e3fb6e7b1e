using Emulator.Router;
using Emulator.Wire;

namespace Emulator.Daemon.Monitoring;

/// <summary>A head-end's numbered probe. It says when it was sent, so its tail needs no clock in common with the head.</summary>
/// <param name="Series">Differs each time that the head-end begins to count anew.</param>
internal readonly record struct Probe(Ipv4 Head, ushort Tunnel, uint Series, long Number, TimeSpan SentAt)
{
    public const ushort Port = 50_506;
    public const int PacketLength = Ipv4Header.ShortestLength + Udp.HeaderLength + PayloadLength;

    private const int PayloadLength = 26;

    /// <summary>A probe is addressed to 127/8, so the router at which its LSP ends does not forward it (RFC 8029, 2.1).</summary>
    private static readonly Ipv4 Loopback = Ipv4.Parse("127.0.0.1");

    public static Probe? Read(ReadOnlySpan<byte> payload)
    {
        var reader = new WireReader(payload);
        return
            payload.Length == PayloadLength
            && new Probe(reader.Address(), reader.U16(), reader.U32(), (long)reader.U64(), TimeSpan.FromTicks((long)reader.U64()))
                is { Number: >= 0, SentAt.Ticks: >= 0 } probe
            ? probe
            : null;
    }

    public void Write(Span<byte> packet)
    {
        var payload = new WireWriter(packet[^PayloadLength..]);
        payload.Address(Head);
        payload.U16(Tunnel);
        payload.U32(Series);
        payload.U64((ulong)Number);
        payload.U64((ulong)SentAt.Ticks);
        Udp.Write(packet[Ipv4Header.ShortestLength..], Head, Loopback, Port, Port);
        new Ipv4Header(Head, Loopback, IpProtocol.Udp, Ttl: 255).Write(packet, Udp.HeaderLength + PayloadLength);
    }
}

/// <summary>Sends a probe down each of the router's tunnels in each interval, whether or not the tunnel is up.</summary>
internal sealed class ProbeSender(TimeSpan interval)
{
    private readonly Dictionary<ushort, (uint Series, long Sent)> streams = [];
    private TimeSpan due;

    public long Sent { get; private set; }

    public TimeSpan NextRound(LabelSwitchRouter router) =>
        interval > TimeSpan.Zero && router.Tunnels.All.Any() ? due : TimeSpan.MaxValue;

    /// <summary>
    /// Ends a tunnel's series of probes, so that the time for which it is not configured does not count as an outage.
    /// </summary>
    public void Forget(ushort tunnel) => streams.Remove(tunnel);

    public void Send(LabelSwitchRouter router, TimeSpan now, TimeSpan routerTime)
    {
        if (now < NextRound(router))
        {
            return;
        }

        // A round that was missed is skipped, and not sent in a burst.
        due = now - due < interval ? due + interval : now + interval;
        Span<byte> packet = stackalloc byte[Probe.PacketLength];
        foreach (var tunnel in router.Tunnels.All)
        {
            var id = tunnel.Config.Id;
            var (series, number) = streams.TryGetValue(id, out var stream) ? stream : ((uint)Random.Shared.Next(), 0);
            streams[id] = (series, number + 1);
            new Probe(router.Config.RouterId, id, series, number, now).Write(packet);
            router.Inject(routerTime, id, packet);
            Sent++;
        }
    }
}
