using Emulator.Experiments.Probing;
using Emulator.Experiments.Tracing;
using Emulator.Wire;
using Emulator.Wire.Bfd;
using Emulator.Wire.Captures;
using Emulator.Wire.Mpls;
using Emulator.Wire.Ospf;
using Emulator.Wire.Rsvp;

namespace Emulator.Experiments.Inspecting;

internal enum FrameKind
{
    Rsvp,
    Ospf,
    Bfd,
    LspPing,
    Data,
    Other,

    /// <summary>Damaged, or cut short by the capture.</summary>
    Undecodable,
}

/// <summary>Reads any routers' frames with our own decoders, and keeps what they show of tunnels and their failovers.</summary>
internal sealed class Inspection
{
    private const ushort MultihopBfdPort = 4784;

    private readonly OrderedDictionary<Session, CapturedTunnel> tunnels = [];
    private readonly Dictionary<LinkEnd, Ipv4> routerIds = [];
    private readonly Dictionary<(LinkEnd Giver, int Label), CapturedLsp> labels = [];
    private readonly Dictionary<(Ipv4 Head, uint Index), ProbeTrack> probes = [];
    private readonly HashSet<(LinkEnd, uint Discriminator)> bfdUp = [];
    private readonly List<Sighting> bfdFalls = [];
    private readonly Participants participants;
    private TimeSpan? start;

    public Inspection() => participants = new Participants(routerIds);

    public SortedDictionary<FrameKind, long> Frames { get; } = [];

    public HashSet<LinkType> UnknownLinkTypes { get; } = [];

    public TimeSpan Duration { get; private set; }

    public IReadOnlyList<CapturedTunnel> Tunnels => tunnels.Values;

    public void Add(CapturedFrame frame)
    {
        start ??= frame.At;
        Duration = frame.At - start.Value > Duration ? frame.At - start.Value : Duration;
        if (!Enum.IsDefined(frame.Link))
        {
            UnknownLinkTypes.Add(frame.Link);
        }

        FrameKind kind;
        try
        {
            kind = LinkLayer.Read(frame.Link, frame.Bytes) is { } layer
                ? Read(
                    new Sighting(
                        frame.At - start.Value,
                        new(frame.Interface, layer.Source),
                        new(frame.Interface, layer.Destination),
                        frame.IsLost
                    ),
                    layer.Label,
                    frame.Bytes.AsSpan(layer.PacketAt)
                )
                : FrameKind.Other;
        }
        catch (WireFormatException)
        {
            kind = FrameKind.Undecodable;
        }

        Frames[kind] = Frames.GetValueOrDefault(kind) + 1;
    }

    public List<Failover> Failovers()
    {
        var tracks = probes.Values.ToLookup(track => track.Tunnel);
        return
        [
            .. tunnels
                .Values.SelectMany(tunnel =>
                    Failover.Of(tunnel.Name, tunnel, tracks[tunnel].SelectMany(track => track.Outages(Duration)), bfdFalls)
                )
                .Concat(
                    tracks[null]
                        .SelectMany(track =>
                            Failover.Of($"{track.Head} to {track.Tail}", null, track.Outages(Duration), bfdFalls)
                        )
                )
                .OrderBy(failover => failover.Began),
        ];
    }

    public string Mermaid(CapturedTunnel tunnel) => tunnel.Ladder.Mermaid(participants.Name, at => at, events: []);

    private FrameKind Read(Sighting seen, int? label, ReadOnlySpan<byte> packet)
    {
        var lsp = label is { } top ? labels.GetValueOrDefault((seen.To, top)) : null;
        var kind =
            label is null || packet is [>= 0x40 and < 0x50, ..] ? ReadIp(seen, lsp, label is not null, packet) : FrameKind.Data;
        if (kind == FrameKind.Data && lsp is not null)
        {
            lsp.Packets++;
            lsp.FirstPacketAt ??= seen.At;
        }

        return kind;
    }

    private FrameKind ReadIp(Sighting seen, CapturedLsp? lsp, bool isLabelled, ReadOnlySpan<byte> packet)
    {
        var header = Ipv4Header.Read(packet, out var payload);
        Ipv4? routedTo = null;
        if (header is { Protocol: IpProtocol.IpInIp, IsFragment: false })
        {
            routedTo = header.Destination;
            header = Ipv4Header.Read(payload, out payload);
        }

        switch (header.IsFragment ? 0 : header.Protocol)
        {
            case IpProtocol.Ospf:
                routerIds[seen.From] = OspfHeader.Read(payload, out _).RouterId;
                return FrameKind.Ospf;
            case IpProtocol.Rsvp:
                var message = RsvpMessage.Decode(payload);
                Array.ForEach(message.Type == RsvpMessageType.Bundle ? message.Bundled : [message], each =>
                    ReadRsvp(seen, header, PlainPath.Unwrap(each), isLabelled)
                );
                return FrameKind.Rsvp;
            case IpProtocol.Udp:
                var udp = Udp.Read(payload, out var content);
                if (udp.DestinationPort is BfdPacket.SingleHopPort or MultihopBfdPort)
                {
                    ReadBfd(seen, BfdPacket.Read(content));
                    return FrameKind.Bfd;
                }

                if (udp.DestinationPort == EchoMessage.Port || udp.SourcePort == EchoMessage.Port)
                {
                    _ = EchoMessage.Decode(content);
                    return FrameKind.LspPing;
                }

                if (ProbePacket.Read(udp.DestinationPort, content) is var (index, number))
                {
                    // A probe is without a label or an envelope only on its last link.
                    var receiver = routerIds.TryGetValue(seen.To, out var id) ? id : (Ipv4?)null;
                    var track = Track((header.Source, index), lsp?.Tunnel, routedTo ?? (isLabelled ? null : receiver));
                    track?.Add(seen.At, number, udp.SourcePort, arrives: !seen.IsLost && receiver == track.Tail);
                }

                break;
        }

        return FrameKind.Data;
    }

    /// <summary>Null until a probe has been seen whose tail is known.</summary>
    private ProbeTrack? Track((Ipv4 Head, uint Index) key, CapturedTunnel? tunnel, Ipv4? tail)
    {
        tunnel = tunnel?.Session.ExtendedTunnelId == key.Head ? tunnel : null;
        if (!probes.TryGetValue(key, out var track) && (tunnel?.Session.Tail ?? tail) is { } known)
        {
            probes[key] = track = new ProbeTrack(tunnel, key.Head, known);
        }

        return track;
    }

    private void ReadBfd(Sighting seen, BfdPacket packet)
    {
        if (packet.State == BfdState.Up)
        {
            bfdUp.Add((seen.From, packet.MyDiscriminator));
        }
        else if (bfdUp.Remove((seen.From, packet.MyDiscriminator)) && packet.State == BfdState.Down)
        {
            bfdFalls.Add(seen);
        }
    }

    private void ReadRsvp(Sighting seen, Ipv4Header header, RsvpMessage message, bool isLabelled)
    {
        foreach (var (session, sender, text) in Ladder.Rungs(message))
        {
            var (from, to) = participants.Of(seen, header, message);
            var tunnel = tunnels[session] = tunnels.GetValueOrDefault(session) ?? new CapturedTunnel(session);
            var lsp = tunnel.Add(seen, message, (sender, text + (isLabelled ? ", in a tunnel" : "")), from, to);

            // A null label is the same for all LSPs, and one that a routed Resv gives is not the sending router's.
            if (
                message.Type == RsvpMessageType.Resv
                && message.Filters.First(filter => filter.Sender == sender).Label is int label and > LabelEntry.ImplicitNull
                && header.Ttl >= message.SendTtl
            )
            {
                labels[(seen.From, label)] = lsp;
            }
        }
    }
}
