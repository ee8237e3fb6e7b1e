using Emulator.Router.Forwarding;
using Emulator.Router.Runtime;
using Emulator.Router.TrafficEngineering;
using Emulator.Wire;
using Emulator.Wire.Mpls;
using Emulator.Wire.Rsvp;

namespace Emulator.Router.Rsvp;

/// <summary>
/// RSVP between routers that are not on one link, above all the two ends of a bypass tunnel in use (RFC 4090, 6.4.3). Path and PathTear go through the tunnel,
/// and all else is routed. Each end is a neighbour to the other, so what is lost before the IGP has converged is sent again.
/// </summary>
internal sealed class RemotePeers(RouterContext router, RsvpEngine rsvp, TeDatabase database, Forwarder forwarder) : ILspExtension
{
    private readonly Dictionary<Ipv4, RsvpNeighbour> peers = [];
    private readonly Dictionary<LspKey, Signalled> signalled = [];

    // At a merge point: the bypass tunnels by which each Path may have come. Under a null label there can be several.
    private readonly Dictionary<LspKey, List<LspState>> cameBy = [];

    public string? Unsettled =>
        peers.Values.Any(peer => peer.Unacknowledged > 0) ? "is waiting for the other end of a bypass tunnel" : null;

    /// <param name="tunnel">Gives the bypass tunnel's first hop, while it has one.</param>
    /// <param name="offered">Hears the label that the merge point answers with.</param>
    public LspKey Signal(RsvpMessage path, Ipv4 merge, Func<LabelHop?> tunnel, Action<int> offered, Action lost)
    {
        var key = LspKey.Of(path);
        var peer = Peer(merge);
        signalled[key] = new Signalled(peer, path, tunnel, offered, lost);
        peer.Advertise(key, RsvpMessages.Onward(path, path.ExplicitRoute, peer, beginsHere: true));
        return key;
    }

    public void Tear(LspKey key)
    {
        if (signalled.GetValueOrDefault(key) is { Peer: var peer } lsp)
        {
            peer.Withdraw(new StateKey(key, RsvpMessageType.Path));
            peer.Heard.Forget(new StateKey(key, RsvpMessageType.Resv));
            peer.Send(RsvpMessages.PathTear(lsp.Path, peer.OurHop));
            signalled.Remove(key);
        }
    }

    /// <summary>Takes any RSVP packet, and leaves one from the other end of the link to the engine.</summary>
    public void Receive(Arrival arrival, Ipv4Header header, ReadOnlySpan<byte> bytes)
    {
        var message = RsvpMessage.Decode(bytes, router.Config.OnlyRfc3209);
        var followsData = message.Type is RsvpMessageType.Path or RsvpMessageType.PathTear;
        var source = (followsData ? message.Hop?.Address : header.Source) ?? default;

        // After penultimate-hop popping, only its RSVP_HOP shows that a Path has come through a tunnel.
        var isFromLink =
            arrival.Port.Config.Address.Contains(source)
            || (!followsData && header.Destination != router.RouterId && source == rsvp.NeighbourOn(arrival.Port)?.RouterId);
        if (arrival.Labels.IsEmpty && isFromLink)
        {
            rsvp.Receive(arrival.Port, source, message, bytes);
        }
        else if (!peers.ContainsKey(source) && !IsInArea(source))
        {
            router.Counters.Drop(DropReason.Unexpected);
        }
        else if (Peer(source) is var peer && rsvp.IsAuthentic(peer, bytes))
        {
            Array.ForEach(message.Type == RsvpMessageType.Bundle ? message.Bundled : [message], each => Receive(peer, each));
            if (
                message is { Type: RsvpMessageType.Path, Session: not null, Sender: not null }
                && rsvp.Lsps.Find(LspKey.Of(message))?.Upstream == peer
            )
            {
                cameBy[LspKey.Of(message)] = Tunnels(arrival, source);
            }
        }
    }

    /// <summary>If the other end of a tunnel has died, no tear will come for the LSPs that came through it.</summary>
    public void Removed(LspState lsp)
    {
        cameBy.Remove(lsp.Key);
        foreach (var (key, tunnels) in cameBy)
        {
            if (tunnels.Remove(lsp) && tunnels.Count == 0 && rsvp.Lsps.Find(key) is { } stranded)
            {
                rsvp.Lsps.Defer(() => TearIfThere(stranded));
            }
        }
    }

    private void TearIfThere(LspState lsp)
    {
        if (rsvp.Lsps.Contains(lsp))
        {
            rsvp.Lsps.Tear(lsp);
        }
    }

    private List<LspState> Tunnels(Arrival arrival, Ipv4 peer)
    {
        var label = arrival.Labels.IsEmpty ? LabelEntry.ImplicitNull : LabelEntry.Read(arrival.Labels).Label;
        var port = arrival.Port;
        var isNull = label is LabelEntry.ImplicitNull or LabelEntry.Ipv4ExplicitNull;
        return
        [
            .. rsvp.Lsps.All.Where(lsp =>
                lsp.InLabel == label && (!isNull || (lsp.Key.Session.ExtendedTunnelId == peer && lsp.Upstream?.Port == port))
            ),
        ];
    }

    private bool IsInArea(Ipv4 address) =>
        (database.Topology.Router(address) ?? database.Topology.ArcFrom(address)) is not null || database.WithoutTe.Has(address);

    private RsvpNeighbour Peer(Ipv4 address)
    {
        if (!peers.TryGetValue(address, out var peer))
        {
            // The port only tells the peer how large a message may be.
            var narrowest = router.Ports.MinBy(port => port.Config.Mtu)!;
            peers[address] = peer = new RsvpNeighbour(
                router,
                address,
                new NextHop(router, narrowest, address),
                rsvp.Lsps.Extensions,
                Expired,
                (message, length) => Transmit(address, message, length)
            );
        }

        return peer;
    }

    private void Receive(RsvpNeighbour peer, RsvpMessage message)
    {
        peer.Receive(message);
        foreach (
            var one in message.Filters.Length > 1
                ? message.Filters.Select(filter => message with { Filters = [filter] })
                : [message]
        )
        {
            Apply(peer, one);
        }
    }

    private void Apply(RsvpNeighbour peer, RsvpMessage message)
    {
        var sender = message.Sender ?? message.Filters.FirstOrDefault()?.Sender;
        var key = new StateKey(new LspKey(message.Session ?? default, sender ?? default), RsvpMessageType.Resv);
        if (
            message.Type is not (RsvpMessageType.Resv or RsvpMessageType.ResvTear or RsvpMessageType.PathErr)
            || signalled.GetValueOrDefault(key.Lsp) is not { } lsp
            || lsp.Peer != peer
        )
        {
            rsvp.Apply(peer, message);
            return;
        }

        if (
            peer.Heard.IsOutdated(key, message.MessageId)
            || message.Error?.Rejects(RsvpObject.MessageId) == true
            || message.Error?.Code is RsvpErrorCode.Notify or RsvpErrorCode.Reroute
        )
        {
            return;
        }

        if (message is { Type: RsvpMessageType.Resv, Filters: [{ Label: { } label }, ..] })
        {
            peer.Heard.Keep(key, message);
            lsp.Offered(label);
        }
        else
        {
            lsp.Lost();
        }
    }

    private void Expired(RsvpNeighbour peer, StateKey state)
    {
        if (state.Type == RsvpMessageType.Resv)
        {
            signalled.GetValueOrDefault(state.Lsp)?.Lost();
        }
        else
        {
            rsvp.Expired(peer, state);
        }
    }

    private void Transmit(Ipv4 peer, RsvpMessage message, int length)
    {
        if (
            message is { Type: RsvpMessageType.Path or RsvpMessageType.PathTear, Session: { } session, Sender: { } sender }
            && signalled.GetValueOrDefault(new LspKey(session, sender))?.Tunnel() is { } hop
        )
        {
            var alerting = new Ipv4Header(sender.Address, session.Tail, IpProtocol.Rsvp, message.SendTtl) { RouterAlert = true };
            forwarder.Push(
                new TunnelEntrance { Hop = hop },
                router.Output.Frame(ControlProtocol.Rsvp, alerting, length)[Ethernet.HeaderLength..],
                message.SendTtl
            );
        }
        else
        {
            var routed = new Ipv4Header(router.RouterId, peer, IpProtocol.Rsvp, message.SendTtl);
            forwarder.Originate(router.Output.Frame(ControlProtocol.Rsvp, routed, length), peer);
        }
    }

    private sealed record Signalled(
        RsvpNeighbour Peer,
        RsvpMessage Path,
        Func<LabelHop?> Tunnel,
        Action<int> Offered,
        Action Lost
    );
}
