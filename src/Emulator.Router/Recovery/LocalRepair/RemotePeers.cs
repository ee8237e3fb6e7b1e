using Emulator.Router.Forwarding;
using Emulator.Router.Rsvp;
using Emulator.Router.Runtime;
using Emulator.Router.TrafficEngineering;
using Emulator.Wire;
using Emulator.Wire.Mpls;
using Emulator.Wire.Rsvp;

namespace Emulator.Router.Recovery.LocalRepair;

/// <summary>
/// RSVP between the two ends of a bypass tunnel that is in use (RFC 4090, 6.4.3). Path and PathTear go through the tunnel,
/// and all else is routed. Each end is a neighbour to the other, so what is lost before the IGP has converged is sent again.
/// </summary>
internal sealed class RemotePeers(RouterContext router, RsvpEngine rsvp, TeDatabase database, Forwarder forwarder)
{
    private readonly Dictionary<Ipv4, RsvpNeighbour> peers = [];
    private readonly Dictionary<LspKey, Signalled> signalled = [];

    // At a merge point: the label of the bypass tunnel by which each Path came.
    private readonly Dictionary<LspKey, int> cameBy = [];

    public bool IsWaiting => peers.Values.Any(peer => peer.Unacknowledged > 0);

    /// <param name="tunnel">Gives the bypass tunnel's first hop, while it has one.</param>
    /// <param name="offered">Hears the label that the merge point answers with.</param>
    public LspKey Signal(RsvpMessage path, Ipv4 merge, Func<LabelHop?> tunnel, Action<int> offered, Action lost)
    {
        var key = LspKey.Of(path);
        var peer = Peer(merge);
        signalled[key] = new Signalled(peer, path, tunnel, offered, lost);
        peer.Advertise(key, RsvpMessages.Onward(path, path.ExplicitRoute, peer.OurHop));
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

    /// <summary>Returns false for a message from the other end of the link.</summary>
    public bool Takes(Arrival arrival, Ipv4Header header, ReadOnlySpan<byte> bytes)
    {
        if (
            arrival.Labels.IsEmpty
            && (
                header.RouterAlert || header.Destination != router.RouterId || arrival.Port.Config.Address.Contains(header.Source)
            )
        )
        {
            return false;
        }

        var message = RsvpMessage.Decode(bytes);
        var source = message.Type is RsvpMessageType.Path or RsvpMessageType.PathTear ? message.Hop?.Address : header.Source;
        if (source is not { } address || !(peers.ContainsKey(address) || IsInArea(address)))
        {
            router.Counters.Drop(DropReason.Unexpected);
        }
        else if (Peer(address) is var peer && rsvp.IsAuthentic(peer, bytes))
        {
            Array.ForEach(message.Type == RsvpMessageType.Bundle ? message.Bundled : [message], each => Receive(peer, each));
            if (
                message is { Type: RsvpMessageType.Path, Session: { } session, Sender: { } sender }
                && !arrival.Labels.IsEmpty
                && new LspKey(session, sender) is var key
                && rsvp.Lsps.Find(key)?.Upstream == peer
            )
            {
                cameBy[key] = LabelEntry.Read(arrival.Labels).Label;
            }
        }

        return true;
    }

    /// <summary>
    /// The LSPs that came through a tunnel which has just been removed. If its other end has died, no tear will come for them.
    /// </summary>
    public List<LspState> StrandedBy(LspState removed)
    {
        cameBy.Remove(removed.Key);
        return [.. cameBy.Where(entry => entry.Value == removed.InLabel).Select(entry => rsvp.Lsps.Find(entry.Key)!)];
    }

    private bool IsInArea(Ipv4 address) => (database.Topology.Router(address) ?? database.Topology.ArcFrom(address)) is not null;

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
        var sender = message.Sender ?? message.Filters.FirstOrDefault()?.Sender;
        var key = new StateKey(new LspKey(message.Session ?? default, sender ?? default), RsvpMessageType.Resv);
        if (
            message.Type is not (RsvpMessageType.Resv or RsvpMessageType.ResvTear or RsvpMessageType.PathErr)
            || signalled.GetValueOrDefault(key.Lsp) is not { } lsp
            || lsp.Peer != peer
        )
        {
            rsvp.Receive(peer, message);
            return;
        }

        peer.Receive(message);
        if (peer.Heard.IsOutdated(key, message.MessageId) || message.Error?.Code is RsvpErrorCode.Notify or RsvpErrorCode.Reroute)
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
