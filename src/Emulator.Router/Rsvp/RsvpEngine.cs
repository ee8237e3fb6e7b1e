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
    private readonly PathSpecificDetours named;
    private readonly RsvpNeighbour?[] neighbours;

    // By port: the tears that a lost neighbour is owed when it returns.
    private readonly Dictionary<int, RsvpMessage[]> owedTears = [];

    public RsvpEngine(RouterContext router, LabelTable labels, RoutingTable routes, ArcLedger[] ledgers)
    {
        this.router = router;
        neighbours = new RsvpNeighbour?[router.Ports.Length];
        routing = new PathRouting(router, routes, neighbours);
        Lsps = new LspTable(router, labels, ledgers);
        named = new PathSpecificDetours(router, Lsps);
        if (!router.Config.OnlyRfc3209)
        {
            Lsps.Extensions.Add(MergePoint = new MergePoint(router, Lsps));
        }
    }

    /// <summary>Raised when a neighbour's Hellos show that it is gone.</summary>
    public event Action<Port>? HellosFailed;

    /// <summary>Null in a router that is limited to RFC 3209.</summary>
    public MergePoint? MergePoint { get; }

    public LspTable Lsps { get; }

    public int Unacknowledged => neighbours.Sum(neighbour => neighbour?.Unacknowledged ?? 0);

    /// <summary>RSVP's neighbours are OSPF's adjacencies, so both ends of a link agree on when its state is void.</summary>
    public void NeighbourUp(Ipv4 routerId, NextHop nextHop)
    {
        if (nextHop.Port.Config is { Rsvp: true, Te: true })
        {
            var neighbour = neighbours[nextHop.Port.Index] = new RsvpNeighbour(
                router,
                routerId,
                nextHop,
                Lsps.Extensions,
                Expired
            );
            neighbour.Watch(() => HellosFailed?.Invoke(nextHop.Port));
            owedTears.Remove(nextHop.Port.Index, out var tears);
            Array.ForEach(tears ?? [], neighbour.Send);
        }
    }

    public RsvpNeighbour? NeighbourOn(Port port) => neighbours[port.Index];

    public void NeighbourDown(Port port)
    {
        if (neighbours[port.Index] is not { } lost)
        {
            return;
        }

        neighbours[port.Index] = null;
        if (lost.MayKeepFailedState)
        {
            // Its soft state may outlast the fault, and it would go on sending under labels that are gone.
            owedTears[port.Index] =
            [
                .. Lsps
                    .All.Select(lsp => lost.Advertised(lsp.ResvKey))
                    .OfType<RsvpMessage>()
                    .Select(resv => RsvpMessages.ResvTear(resv)),
            ];
        }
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

    /// <summary>Takes a message from the other end of a link.</summary>
    /// <param name="source">The address of the hop that sent it.</param>
    public void Receive(Port port, Ipv4 source, RsvpMessage message, ReadOnlySpan<byte> bytes)
    {
        if (neighbours[port.Index] is not { } from || (source != from.NextHop.Address && source != from.RouterId))
        {
            router.Counters.Drop(DropReason.Unexpected);
        }
        else if (IsAuthentic(from, bytes))
        {
            foreach (var each in message.Type == RsvpMessageType.Bundle ? message.Bundled : [message])
            {
                from.Receive(each);
                Apply(from, each);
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

    /// <summary>Applies a message to the LSPs that it names.</summary>
    public void Apply(RsvpNeighbour from, RsvpMessage message)
    {
        if (ObjectClasses.Rejection(message, from.Port.Address) is { } rejection)
        {
            Reject(from, message, rejection);
            return;
        }

        switch (message)
        {
            case { Type: RsvpMessageType.Path, Session: not null, Sender: not null, Tspec: not null, LabelRequest: not null }:
                ReceivePath(from, named.Name(PlainPath.Unwrap(message), from));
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
            case { Type: RsvpMessageType.ResvErr, Session: { } session, Error: { } error }:
                Array.ForEach(message.Filters, filter =>
                    ReceiveResvErr(from, new LspKey(session, filter.Sender), error, message)
                );
                break;
            case { Type: RsvpMessageType.Notify, Error: { } error }:
                ReceiveNotify(from, error, message);
                break;
            case { Type: RsvpMessageType.Hello or RsvpMessageType.Ack or RsvpMessageType.Srefresh }:
                break;
            default:
                router.Counters.Drop(DropReason.Unexpected);
                break;
        }
    }

    private static RawObject[] Carried(RsvpMessage message) => ObjectClasses.Forwarded([.. message.Unknown, .. message.Unread]);

    /// <summary>RFC 2205, 3.10. Only a Path or a Resv is answered with an error.</summary>
    private void Reject(RsvpNeighbour from, RsvpMessage message, RsvpError error)
    {
        if (message is { Type: RsvpMessageType.Path, Session: not null, Sender: not null })
        {
            Refuse(LspKey.Of(message), message, from, error);
        }
        else if (message is { Type: RsvpMessageType.Resv, Session: not null })
        {
            from.Send(RsvpMessages.ResvErr(message, from.OurHop, error));
        }
        else
        {
            router.Counters.Drop(DropReason.Unexpected);
        }
    }

    private void Refuse(LspKey key, RsvpMessage path, RsvpNeighbour? from, RsvpError error) =>
        Lsps.Refuse(key, path, from, error with { Flags = Lsps.Find(key) is null ? Lsps.StateRemovedFlag : (byte)0 });

    private void ReceivePath(RsvpNeighbour? from, RsvpMessage path)
    {
        var key = LspKey.Of(path);
        if (from?.Heard.IsOutdated(new StateKey(key, RsvpMessageType.Path), path.MessageId) == true)
        {
            return;
        }

        if (from is not null && routing.CheckArrival(path, from) is { } astray)
        {
            Refuse(key, path, from, astray);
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
            Refuse(key, path, from, error);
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
        if (named.To(from, key) is not { } lsp)
        {
            var error = new RsvpError(from.OurHop.Address, 0, RsvpErrorCode.NoPathInformation, 0);
            from.Send(RsvpMessages.ResvErr(OnlyFor(filter, message), from.OurHop, error));
        }
        else if (filter.Label is { } label && !from.Heard.IsOutdated(lsp.ResvKey, message.MessageId))
        {
            from.Heard.Keep(lsp.ResvKey, message);
            lsp.Terms = new ResvTerms(message.Style, filter.Flowspec ?? message.Flowspec, Carried(message));
            var wasWrapped = from.IsPlain && !PlainPath.IsPlain(lsp.Path);
            Lsps.Answer(
                lsp,
                new LabelHop(from.NextHop, label),
                wasWrapped ? [PlainPath.Mark, .. filter.RecordRoute] : filter.RecordRoute
            );
        }
    }

    private static RsvpMessage OnlyFor(FilterSpec filter, RsvpMessage message) =>
        message with
        {
            Flowspec = filter.Flowspec ?? message.Flowspec,
            Filters = [filter with { Flowspec = null }],
        };

    private void ReceiveResvErr(RsvpNeighbour from, LspKey key, RsvpError error, RsvpMessage message)
    {
        if (error.Code is RsvpErrorCode.NoPathInformation or RsvpErrorCode.NoSenderInformation)
        {
            // Upstream has no such LSP, so what we hold came from a Path that overtook its own tear.
            ReceivePathTear(from, key, message);
        }
        else if (named.From(from, key)?.Downstream is { } next)
        {
            var filter = message.Filters.First(each => each.Sender == key.Sender);
            next.Send(RsvpMessages.ResvErr(OnlyFor(filter, message), next.OurHop, error, Carried(message)));
        }
    }

    private void ReceivePathTear(RsvpNeighbour from, LspKey key, RsvpMessage message)
    {
        if (named.From(from, key) is not { } lsp)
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
            Lsps.Release(lsp, Carried(message));
        }
    }

    private void ReceiveResvTear(RsvpNeighbour from, LspKey key, RsvpMessage message)
    {
        if (named.To(from, key) is { } lsp && IsNews(lsp, from, message))
        {
            Lsps.Unreserve(lsp, Carried(message));
        }
    }

    /// <summary>Bad news that is older than the Resv we hold is about state that a later Path has set up again.</summary>
    private static bool IsNews(LspState lsp, RsvpNeighbour from, RsvpMessage news) =>
        !from.Heard.IsOutdated(lsp.ResvKey, news.MessageId);

    private void ReceivePathErr(RsvpNeighbour from, LspKey key, RsvpError error, RsvpMessage message)
    {
        if (named.To(from, key) is not { } lsp || !IsNews(lsp, from, message) || error.Rejects(RsvpObject.MessageId))
        {
            return;
        }

        if (PlainPath.Avoids(error) && !PlainPath.IsPlain(lsp.Path))
        {
            from.FallBack();
            return;
        }

        // A plain router sends no Notify, so its PathErr has to set off the same repairs.
        if (
            from.IsPlain
            && error is { Code: RsvpErrorCode.RoutingProblem, Value: RsvpErrorValue.NoRoute }
            && router.Settings.Signalling.Notification == Notification.Notify
        )
        {
            Notify([lsp], error with { Code = RsvpErrorCode.Notify, Value = RsvpErrorValue.LspLocallyFailed });
        }

        if (!lsp.IsDiverted && !Lsps.Extensions.Intercepts(lsp, error))
        {
            Lsps.PassOn(lsp, error, Carried(message));
        }
    }

    /// <summary>It comes from the next hop or, if that does not ask for Notify itself, from a router beyond it.</summary>
    private void ReceiveNotify(RsvpNeighbour from, RsvpError error, RsvpMessage message)
    {
        var lsps = message
            .Notified.Select(each => new LspKey(each.Session, each.Sender))
            .Select(key => from.IsRemote ? Lsps.Find(key) : named.To(from, key))
            .OfType<LspState>()
            .Where(lsp => lsp.Downstream is not null && IsNews(lsp, from, message));
        Notify([.. lsps], error);
    }

    /// <summary>Each of our hops names itself in NOTIFY_REQUEST (RFC 3473, 4.2.1), so a Notify climbs the LSP itself, which is whole upstream
    /// of the fault. Routed by IP, it might be sent into the very link that failed.
    /// </summary>
    private void Notify(List<LspState> lsps, RsvpError fault)
    {
        foreach (
            var group in lsps.GroupBy(lsp =>
                (
                    lsp.Upstream,
                    Asked: lsp.Upstream is null ? null : lsp.Path.NotifyRequest,
                    Error: Lsps.Extensions.Notified(lsp, fault)
                )
            )
        )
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

            // Behind a neighbour that has passed the request on unread, the neighbour is still the safe first hop.
            foreach (var some in group.Key.Asked is null ? [] : group.Chunk(upstream.Room / RsvpMessages.NotifiedLength))
            {
                var notify = RsvpMessages.Notify(some, error with { Flags = 0 });
                if (group.Key.Asked is { } asked && asked != upstream.NextHop.Address && asked != upstream.RouterId)
                {
                    upstream.SendThrough(notify, asked);
                }
                else
                {
                    upstream.Send(notify);
                }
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
