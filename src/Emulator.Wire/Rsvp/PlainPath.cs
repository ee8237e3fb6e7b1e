namespace Emulator.Wire.Rsvp;

/// <summary>
/// A Path as a router that knows only RFC 3209 accepts it. The objects that such a router must reject travel inside a
/// <see cref="VendorObject"/>, which it passes on unread. It books the LSP in full, and the routers beyond it share again.
/// </summary>
internal static class PlainPath
{
    private static readonly VendorObject Kind = new(Class: 253, CType: 5);

    /// <summary>In a recorded route: the next hop was sent a plain Path. It is a vendor-private subobject (RFC 3936).</summary>
    public static RecordedHop Mark { get; } = new() { Unknown = new RawSubobject(252, [0, 0, 0x7E, 0xD9, 0, 1]) };

    public static bool Avoids(RsvpError error) =>
        error.Rejects(RsvpObject.Protection) || error.Rejects(RsvpObject.PrimaryPathRoute) || error.Rejects(RsvpObject.Detour);

    public static bool IsPlain(RsvpMessage message) => message is { Protection: null, PrimaryPathRoute: [], Detours: [] };

    /// <summary>The content of the vendor object is an RSVP message with just those objects.</summary>
    public static RsvpMessage Wrap(RsvpMessage path)
    {
        if (IsPlain(path))
        {
            return path;
        }

        var inner = Copy(from: path, to: new RsvpMessage(RsvpMessageType.Path));
        var content = new byte[32 + (8 * (path.PrimaryPathRoute.Length + path.Detours.Length))];
        return Copy(from: new RsvpMessage(RsvpMessageType.Path), to: path) with
        {
            Unknown = [.. path.Unknown, Kind.Wrap(content.AsSpan(0, inner.Write(content)))],
        };
    }

    public static RsvpMessage Unwrap(RsvpMessage path) =>
        Kind.Find(path) is { } content
            ? Copy(from: RsvpMessage.Decode(content.Span), to: path) with
            {
                Unknown = Array.FindAll(path.Unknown, raw => Kind.Unwrap(raw) is null),
            }
            : path;

    private static RsvpMessage Copy(RsvpMessage from, RsvpMessage to) =>
        to with
        {
            Protection = from.Protection,
            PrimaryPathRoute = from.PrimaryPathRoute,
            Detours = from.Detours,
        };
}
