using Emulator.Router.Configuration;
using Emulator.Router.Forwarding;
using Emulator.Router.Ospf;
using Emulator.Router.Runtime;
using Emulator.Router.TrafficEngineering;
using Emulator.Wire;
using Emulator.Wire.Rsvp;

namespace Emulator.Router.Rsvp;

/// <summary>
/// Receives RSVP-TE messages (RFC 2205, 3209), checks that each comes from where it should, and applies it to its LSP.
/// </summary>
internal sealed class RsvpEngine
{
    private readonly RouterContext router;
    private readonly PathRouting routing;
    private readonly RsvpNeighbour?[] neighbours;

    public RsvpEngine(RouterContext router, LabelTable labels, RoutingTable routes, ArcLedger[] ledgers)
    {
        this.router = router;
        neighbours = new RsvpNeighbour?[router.Ports.Length];
        routing = new PathRouting(router, routes, neighbours);
        Lsps = new LspTable(router, labels, ledgers);
    }

    public LspTable Lsps { get; }

    public int Unacknowledged => neighbours.Sum(neighbour => neighbour?.Unacknowledged ?? 0);

    /// <summary>RSVP's neighbours are OSPF's adjacencies, so both ends of a link agree on when its state is void.</summary>
    public void NeighbourUp(Ipv4 routerId, NextHop nextHop)
    {
        if (nextHop.Port.Config is { Rsvp: true, Te: true })
        {
            neighbours[nextHop.Port.Index] = new RsvpNeighbour(router, routerId, nextHop, Lsps.Extensions, Expired);
        }
    }

    public void NeighbourDown(Port port)
    {
        if (neighbours[port.Index] is not { } lost)
        {
            return;
        }

        neighbours[port.Index] = null;
        var error = new RsvpError(
            port.Address,
            RsvpError.PathStateRemoved,
            RsvpErrorCode.Notify,
            RsvpErrorValue.LspLocallyFailed
        );
        var cut = Lsps.All.Where(lsp => lsp.Downstream == lost).ToList();
        cut.ForEach(lsp => Lsps.Extensions.Tell(lsp, static (extension, lsp) => extension.Cut(lsp)));
        cut.RemoveAll(lsp => lsp.IsDiverted);
        var notification = router.Settings.Signalling.Notification;
        Notify(notification == Notification.Notify ? cut : cut.FindAll(lsp => lsp.Upstream is null), error);
        cut.RemoveAll(lsp => lsp.IsDiverted);
        error = error with { Code = RsvpErrorCode.RoutingProblem, Value = RsvpErrorValue.NoRoute };
        cut.ForEach(lsp => Lsps.Fail(lsp, error, quietly: notification is not (Notification.Notify or Notification.PathErr)));
        lost.Close();
        Lsps.All.Where(lsp => lsp.Upstream == lost).ToList().ForEach(Lsps.Release);
    }

    /// <summary>Signals an LSP that begins here, or changes its Path.</summary>
    public void Originate(RsvpMessage path) => ReceivePath(null, path);

    public void Receive(Port port, ReadOnlySpan<byte> bytes)
    {
        var message = RsvpMessage.Decode(bytes);
        if (neighbours[port.Index] is not { } from)
        {
            router.Counters.Drop(DropReason.Unexpected);
        }
        else if (IsAuthentic(from, bytes))
        {
            foreach (var each in message.Type == RsvpMessageType.Bundle ? message.Bundled : [message])
            {
                Receive(from, each);
            }
        }
    }

    /// <summary>Counts a message that is not as dropped.</summary>
    public bool IsAuthentic(RsvpNeighbour from, ReadOnlySpan<byte> bytes)
    {
        var isAuthentic = router.Key is not { } key || (key.VerifyRsvp(bytes) is { } sequence && from.Replays.Admit(sequence));
        if (!isAuthentic)
        {
            router.Counters.Drop(DropReason.Unauthenticated);
        }

        return isAuthentic;
    }

    public void Receive(RsvpNeighbour from, RsvpMessage message)
    {
        from.Receive(message);
        switch (message)
        {
            case { Type: RsvpMessageType.Path, Session: not null, Sender: not null, Tspec: not null }:
                ReceivePath(from, message);
                break;
            case { Type: RsvpMessageType.Resv, Session: { } session }:
                Array.ForEach(message.Filters, filter => ReceiveResv(from, new LspKey(session, filter.Sender), filter, message));
                break;
            case { Type: RsvpMessageType.PathTear, Session: { } session, Sender: { } sender }:
                ReceivePathTear(from, new LspKey(session, sender), message);
                break;
            case { Type: RsvpMessageType.ResvTear, Session: { } session }:
                Array.ForEach(message.Filters, filter => ReceiveResvTear(from, new LspKey(session, filter.Sender), message));
                break;
            case { Type: RsvpMessageType.PathErr, Session: { } session, Sender: { } sender, Error: { } error }:
                ReceivePathErr(from, new LspKey(session, sender), error, message);
                break;
            case { Type: RsvpMessageType.ResvErr, Session: { } session, Error.Code: RsvpErrorCode.NoPathInformation }:
                // Upstream has no such LSP, so what we hold came from a Path that overtook its own tear.
                Array.ForEach(message.Filters, filter => ReceivePathTear(from, new LspKey(session, filter.Sender), message));
                break;
            case { Type: RsvpMessageType.Notify, Error: { } error }:
                var named = message.Notified.Select(lsp => Lsps.Find(new LspKey(lsp.Session, lsp.Sender)));
                Notify([.. named.OfType<LspState>().Where(lsp => Concerns(lsp, from, message))], error);
                break;
            case { Type: RsvpMessageType.Hello or RsvpMessageType.Ack or RsvpMessageType.Srefresh or RsvpMessageType.ResvErr }:
                break;
            default:
                router.Counters.Drop(DropReason.Unexpected);
                break;
        }
    }

    private void ReceivePath(RsvpNeighbour? from, RsvpMessage path)
    {
        var key = LspKey.Of(path);
        if (from?.Heard.IsOutdated(new StateKey(key, RsvpMessageType.Path), path.MessageId) == true)
        {
            return;
        }

        var lsp = Lsps.Find(key);
        if (lsp is { IsDiverted: true } && lsp.Upstream == from)
        {
            from?.Heard.Keep(lsp.PathKey, path);
            return;
        }

        (path, var refusal) = Lsps.Extensions.Prepare(path, from);
        lsp = Lsps.Find(key);
        var merges = Lsps.Extensions.MergesHere;
        var (downstream, onward, problem) = merges ? new PathDecision(null, []) : routing.Decide(path, from);
        if (lsp is null && from?.Heard.IsFull == true)
        {
            router.Counters.Drop(DropReason.OverLimit);
            problem = new RsvpError(path.Hop?.Address ?? from.NextHop.Address, 0, RsvpErrorCode.AdmissionControlFailure, 0);
        }

        if ((refusal ?? problem) is { } error)
        {
            Lsps.Refuse(key, path, from, error with { Flags = lsp is null ? RsvpError.PathStateRemoved : (byte)0 });
            return;
        }

        if (lsp is not null && (lsp.Upstream != from || lsp.Downstream != downstream))
        {
            Lsps.Tear(lsp);
            lsp = null;
        }

        var isRefresh = lsp is not null && RsvpMessages.SameRequest(lsp.Path, path);
        lsp ??= new LspState(key, path, from, downstream) { IsMerged = merges };
        from?.Heard.Keep(lsp.PathKey, path);
        if (!isRefresh)
        {
            Lsps.Accept(lsp, path, onward);
        }

        if (Lsps.Contains(lsp))
        {
            Lsps.Extensions.Tell(lsp, static (extension, lsp) => extension.Accepted(lsp));
        }
    }

    private void ReceiveResv(RsvpNeighbour from, LspKey key, FilterSpec filter, RsvpMessage message)
    {
        if (Lsps.Find(key) is not { } lsp || lsp.Downstream != from)
        {
            from.Send(RsvpMessages.ResvErr(key, message, from.OurHop, RsvpErrorCode.NoPathInformation));
        }
        else if (filter.Label is { } label && !from.Heard.IsOutdated(lsp.ResvKey, message.MessageId))
        {
            from.Heard.Keep(lsp.ResvKey, message);
            Lsps.Answer(lsp, new LabelHop(from.NextHop, label), filter.RecordRoute);
        }
    }

    private void ReceivePathTear(RsvpNeighbour from, LspKey key, RsvpMessage message)
    {
        if (Lsps.Find(key) is not { } lsp || lsp.Upstream != from)
        {
            return;
        }

        if (from.Heard.IsOutdated(lsp.PathKey, message.MessageId))
        {
            // Upstream has removed the LSP and set it up anew, so it no longer has our label.
            from.Repeat(lsp.ResvKey);
        }
        else
        {
            Lsps.Release(lsp);
        }
    }

    private void ReceiveResvTear(RsvpNeighbour from, LspKey key, RsvpMessage message)
    {
        if (Lsps.Find(key) is { } lsp && lsp.Downstream == from && !from.Heard.IsOutdated(lsp.ResvKey, message.MessageId))
        {
            Lsps.Unreserve(lsp);
        }
    }

    /// <summary>Bad news that is older than the Resv we hold is about state that a later Path has set up again.</summary>
    private static bool Concerns(LspState lsp, RsvpNeighbour from, RsvpMessage news) =>
        lsp.Downstream == from && !from.Heard.IsOutdated(lsp.ResvKey, news.MessageId);

    private void ReceivePathErr(RsvpNeighbour from, LspKey key, RsvpError error, RsvpMessage message)
    {
        if (Lsps.Find(key) is { } lsp && Concerns(lsp, from, message) && !Lsps.Extensions.Intercepts(lsp, error))
        {
            Lsps.PassOn(lsp, error);
        }
    }

    /// <summary>
    /// Every hop names itself in NOTIFY_REQUEST (RFC 3473, 4.2.1), so a Notify climbs the LSP itself, which is whole upstream
    /// of the fault. Routed by IP, it might be sent into the very link that failed.
    /// </summary>
    private void Notify(List<LspState> lsps, RsvpError fault)
    {
        foreach (var group in lsps.GroupBy(lsp => (lsp.Upstream, Error: Lsps.Extensions.Notified(lsp, fault))))
        {
            if (group.Key.Error is not { } error)
            {
                continue;
            }

            if (group.Key.Upstream is not { } upstream)
            {
                group
                    .ToList()
                    .ForEach(lsp => Lsps.TellOwner(lsp.Key, error, router.Owns(error.Node) ? Notice.Local : Notice.Notify));
                continue;
            }

            foreach (
                var some in group
                    .Where(lsp => lsp.Path.NotifyRequest is not null)
                    .Chunk(upstream.Room / RsvpMessages.NotifiedLength)
            )
            {
                upstream.Send(RsvpMessages.Notify(some, error with { Flags = 0 }));
            }
        }
    }

    public void Expired(RsvpNeighbour from, StateKey state)
    {
        switch (Lsps.Find(state.Lsp))
        {
            case { } lsp when state.Type == RsvpMessageType.Path && lsp.Upstream == from:
                Lsps.Release(lsp);
                break;
            case { } lsp when state.Type == RsvpMessageType.Resv && lsp.Downstream == from:
                Lsps.Unreserve(lsp);
                break;
        }
    }
}
