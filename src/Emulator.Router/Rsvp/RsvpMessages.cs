using Emulator.Wire.Rsvp;

namespace Emulator.Router.Rsvp;

/// <summary>The messages that a hop derives from the state it holds. Objects called <c>carried</c> are passed on unread.</summary>
internal static class RsvpMessages
{
    /// <summary>The bytes that one LSP takes in a Notify: SESSION, SENDER_TEMPLATE and SENDER_TSPEC.</summary>
    public const int NotifiedLength = 16 + 12 + 36;

    /// <param name="beginsHere">A route is recorded only if the ingress began to record it (RFC 3209, 4.4.3). Ours does.</param>
    public static RsvpMessage Onward(RsvpMessage path, ExplicitHop[] route, RsvpNeighbour next, bool beginsHere) =>
        path with
        {
            MessageId = null,
            Refresh = next.RefreshPeriod,
            Acks = [],
            Nacks = [],
            Hop = next.OurHop,
            ExplicitRoute = route,
            NotifyRequest = next.OurHop.Address,
            Adspec = path.Adspec?.Across(next.Port.Config.Capacity / 8f ?? float.PositiveInfinity, next.Port.Config.Mtu),
            RecordRoute =
                beginsHere || path.RecordRoute.Length > 0
                    ? [RecordedHop.OfAddress(next.OurHop.Address), .. path.RecordRoute]
                    : [],
            Unknown = ObjectClasses.Forwarded(path.Unknown),
            Unread = ObjectClasses.Forwarded(path.Unread),
        };

    /// <summary>Whether a Path only refreshes the one that is held.</summary>
    public static bool SameRequest(RsvpMessage held, RsvpMessage path) =>
        (held.Tspec, held.Protection, held.Association, held.SessionAttribute, held.Adspec)
            == (path.Tspec, path.Protection, path.Association, path.SessionAttribute, path.Adspec)
        && (held.Hop, held.NotifyRequest, held.FastReroute, held.UpstreamLabel)
            == (path.Hop, path.NotifyRequest, path.FastReroute, path.UpstreamLabel)
        && held.Unknown.SequenceEqual(path.Unknown)
        && held.Unread.SequenceEqual(path.Unread)
        && held.Detours.AsSpan().SequenceEqual(path.Detours)
        && held.OtherAssociations.AsSpan().SequenceEqual(path.OtherAssociations)
        && held.ExplicitRoute.AsSpan().SequenceEqual(path.ExplicitRoute)
        && held.RecordRoute.AsSpan().SequenceEqual(path.RecordRoute)
        && held.PrimaryPathRoute.AsSpan().SequenceEqual(path.PrimaryPathRoute);

    /// <summary>Whether two Resvs for one LSP say the same.</summary>
    public static bool SameAnswer(RsvpMessage sent, RsvpMessage resv) =>
        (sent.Hop, sent.Style, sent.Flowspec, sent.Filters[0].Label)
            == (resv.Hop, resv.Style, resv.Flowspec, resv.Filters[0].Label)
        && sent.Filters[0].RecordRoute.AsSpan().SequenceEqual(resv.Filters[0].RecordRoute)
        && sent.Unknown.SequenceEqual(resv.Unknown);

    /// <summary>The style is the egress's choice, and ours follows the ingress's wish (RFC 3209, 4.7.1).</summary>
    public static RsvpMessage Resv(LspState lsp, RsvpNeighbour upstream, int label)
    {
        var flags = lsp.Path.SessionAttribute?.Flags ?? 0;
        var address = upstream.OurHop.Address;
        var recordsLabel = (flags & (SessionFlags.LabelRecording | SessionFlags.LocalProtection)) != 0;
        RecordedHop[] recorded =
            !recordsLabel && lsp.Path.RecordRoute is [] && lsp.Recorded is [] ? []
            : recordsLabel ? [new(address, null, (byte)lsp.Repair), RecordedHop.OfLabel(label), .. lsp.Recorded]
            : [new(address, null, (byte)lsp.Repair), .. lsp.Recorded];
        return new(RsvpMessageType.Resv)
        {
            Session = lsp.Key.Session,
            Hop = new Hop(address, lsp.Path.Hop?.Handle ?? 0),
            Refresh = upstream.RefreshPeriod,
            Style = lsp.Terms?.Style
                ?? (flags.HasFlag(SessionFlags.SharedExplicit) ? ReservationStyle.SharedExplicit : ReservationStyle.FixedFilter),
            Flowspec = Flowspec(lsp),
            Filters = [new FilterSpec(lsp.Key.Sender, label, recorded)],
            Unknown = lsp.Terms?.Carried ?? [],
        };
    }

    /// <summary>One shared-explicit Resv for several LSPs of a session, with the largest of their flowspecs (RFC 3209, 4.6.4).</summary>
    public static RsvpMessage Merged(IReadOnlyList<RsvpMessage> resvs) =>
        resvs[0] with
        {
            Flowspec = resvs.Select(resv => resv.Flowspec).MaxBy(flowspec => flowspec?.Rate),
            Filters = [.. resvs.SelectMany(resv => resv.Filters)],
            Unknown = [.. resvs.SelectMany(resv => resv.Unknown).Distinct()],
        };

    /// <summary>At least the bytes that a Resv adds to a merged one.</summary>
    public static int MergedLength(RsvpMessage resv) =>
        24
        + resv.Filters[0].RecordRoute.Sum(hop => 2 + (hop.Unknown?.Body.Length ?? 6))
        + resv.Unknown.Sum(raw => 4 + raw.Body.Length);

    public static RsvpMessage PathTear(RsvpMessage path, Hop hop, RawObject[]? carried = null) =>
        About(path, RsvpMessageType.PathTear, carried) with
        {
            Hop = hop,
        };

    public static RsvpMessage PathErr(RsvpMessage path, RsvpError error, RawObject[]? carried = null) =>
        About(path, RsvpMessageType.PathErr, carried) with
        {
            Error = error,

            // RFC 3209, 4.3.6: the route from the subobject at fault on.
            ExplicitRoute = error is { Code: RsvpErrorCode.RoutingProblem, Value: RsvpErrorValue.BadExplicitRoute }
                ? [.. path.ExplicitRoute.SkipWhile(hop => hop.Unknown is null)]
                : [],
        };

    /// <summary>Withdraws a Resv, under its logical interface handle, its style and its flowspec.</summary>
    public static RsvpMessage ResvTear(RsvpMessage resv, RawObject[]? carried = null) =>
        new(RsvpMessageType.ResvTear)
        {
            Session = resv.Session,
            Hop = resv.Hop,
            Style = resv.Style,
            Flowspec = resv.Flowspec,
            Filters = Array.ConvertAll(resv.Filters, filter => new FilterSpec(filter.Sender, null, [])
            {
                Flowspec = filter.Flowspec,
            }),
            Unknown = carried ?? [],
        };

    public static RsvpMessage ResvErr(RsvpMessage resv, Hop hop, RsvpError error, RawObject[]? carried = null) =>
        ResvTear(resv, carried) with
        {
            Type = RsvpMessageType.ResvErr,
            Hop = hop,
            Error = error,
        };

    public static RsvpMessage Notify(IEnumerable<LspState> lsps, RsvpError error) =>
        new(RsvpMessageType.Notify)
        {
            Error = error,
            Notified = [.. lsps.Select(lsp => new NotifiedLsp(lsp.Key.Session, lsp.Key.Sender, lsp.Path.Tspec))],
        };

    /// <summary>No more than the sender asked for, in packets that fit the path (RFC 2210, 3.2).</summary>
    private static TokenBucket? Flowspec(LspState lsp)
    {
        var asked = lsp.Path.Tspec.GetValueOrDefault();
        var reserved = lsp.Terms?.Flowspec ?? asked with { MaxPacketSize = lsp.Path.Adspec?.Mtu ?? asked.MaxPacketSize };
        return (reserved.Rate < asked.Rate ? reserved : asked) with
        {
            MaxPacketSize = Math.Min(asked.MaxPacketSize, reserved.MaxPacketSize),
        };
    }

    /// <summary>With the whole sender descriptor (RFC 2205, 3.1.3), without which some routers ignore the message.</summary>
    private static RsvpMessage About(RsvpMessage path, RsvpMessageType type, RawObject[]? carried) =>
        new(type)
        {
            Session = path.Session,
            Sender = path.Sender,
            Tspec = path.Tspec,
            Adspec = path.Adspec,
            Unknown = carried ?? [],
        };
}
