using Emulator.Router.TrafficEngineering;
using Emulator.Wire;
using Emulator.Wire.Rsvp;

namespace Emulator.Router.Rsvp;

/// <summary>The messages that a hop derives from the Path it holds.</summary>
internal static class RsvpMessages
{
    /// <summary>The bytes that one LSP takes in a Notify: SESSION, SENDER_TEMPLATE and SENDER_TSPEC.</summary>
    public const int NotifiedLength = 16 + 12 + 36;

    /// <summary>RFC 2205, 3.10: unknown objects from this class up are passed on unread.</summary>
    private const int FirstForwardedClass = 192;

    public static RsvpMessage Onward(RsvpMessage path, ExplicitHop[] route, Hop hop) =>
        path with
        {
            MessageId = null,
            Acks = [],
            Nacks = [],
            Hop = hop,
            ExplicitRoute = route,
            NotifyRequest = hop.Address,
            RecordRoute = [RecordedHop.OfAddress(hop.Address), .. path.RecordRoute],
            Unknown = [.. path.Unknown.Where(raw => raw.Class >= FirstForwardedClass)],
        };

    /// <summary>Whether a Path only refreshes the one that is held.</summary>
    public static bool SameRequest(RsvpMessage held, RsvpMessage path) =>
        (held.Tspec, held.Protection, held.Association, held.SessionAttribute)
            == (path.Tspec, path.Protection, path.Association, path.SessionAttribute)
        && held.Unknown.SelectMany(raw => raw.Body).SequenceEqual(path.Unknown.SelectMany(raw => raw.Body))
        && held.FastReroute == path.FastReroute
        && held.Detours.AsSpan().SequenceEqual(path.Detours)
        && held.UpstreamLabel == path.UpstreamLabel
        && held.ExplicitRoute.AsSpan().SequenceEqual(path.ExplicitRoute)
        && held.PrimaryPathRoute.AsSpan().SequenceEqual(path.PrimaryPathRoute);

    public static RsvpMessage Resv(
        LspState lsp,
        Ipv4 address,
        int label,
        RecordedHop[] recorded,
        RepairStatus repair = RepairStatus.None
    ) =>
        new(RsvpMessageType.Resv)
        {
            Session = lsp.Key.Session,
            Hop = new Hop(address, lsp.Path.Hop?.Handle ?? 0),
            Style = ReservationStyle.SharedExplicit,
            Flowspec = lsp.Path.Tspec,
            Filters =
            [
                new FilterSpec(
                    lsp.Key.Sender,
                    label,
                    [new RecordedHop(address, null, (byte)repair), RecordedHop.OfLabel(label), .. recorded]
                ),
            ],
        };

    public static RsvpMessage PathTear(RsvpMessage path, Hop hop) =>
        About(path, RsvpMessageType.PathTear) with
        {
            Hop = hop,
            Adspec = path.Adspec,
        };

    public static RsvpMessage PathErr(RsvpMessage path, RsvpError error) =>
        About(path, RsvpMessageType.PathErr) with
        {
            Error = error,
        };

    public static RsvpMessage ResvTear(LspKey lsp, Hop hop) =>
        new(RsvpMessageType.ResvTear)
        {
            Session = lsp.Session,
            Hop = hop,
            Style = ReservationStyle.SharedExplicit,
            Filters = [new FilterSpec(lsp.Sender, null, [])],
        };

    public static RsvpMessage ResvErr(LspKey lsp, RsvpMessage resv, Hop hop, RsvpErrorCode code) =>
        ResvTear(lsp, hop) with
        {
            Type = RsvpMessageType.ResvErr,
            Flowspec = resv.Flowspec,
            Error = new RsvpError(hop.Address, 0, code, 0),
        };

    public static RsvpMessage Notify(IEnumerable<LspState> lsps, RsvpError error) =>
        new(RsvpMessageType.Notify)
        {
            Error = error,
            Notified = [.. lsps.Select(lsp => new NotifiedLsp(lsp.Key.Session, lsp.Key.Sender, lsp.Path.Tspec))],
        };

    private static RsvpMessage About(RsvpMessage path, RsvpMessageType type) =>
        new(type)
        {
            Session = path.Session,
            Sender = path.Sender,
            Tspec = path.Tspec,
        };
}
