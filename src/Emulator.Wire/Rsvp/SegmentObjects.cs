namespace Emulator.Wire.Rsvp;

/// <summary>The error values of segment recovery. Each belongs to one <see cref="RsvpErrorCode"/>.</summary>
internal static class SegmentErrorValue
{
    /// <summary>Routing problem (RFC 4873, 9.5).</summary>
    public const ushort ProtectionFailed = 21;

    /// <summary>Notify (RFC 4872, 19): a failure that is not the receiver's to repair.</summary>
    public const ushort LspFailure = 9;
}

/// <summary>
/// SECONDARY_EXPLICIT_ROUTE (RFC 4873, 4.1): asks <paramref name="Branch"/> for a recovery LSP along <paramref name="Route"/>,
/// whose last hop is the merge node. With the type "unprotected" it only says that the segment which the previous branch node
/// protects ends there.
/// </summary>
internal sealed record SecondaryRoute(Ipv4 Branch, LspProtectionType Type, ExplicitHop[] Route)
{
    private const byte Class = 200;
    private const int ProtectionSubobject = 37;
    private const int ProtectionLength = 12;
    private const int HopLength = 8;

    public bool IsBare => Type == LspProtectionType.Unprotected;

    public static SecondaryRoute Bare(Ipv4 branch) => new(branch, LspProtectionType.Unprotected, [new ExplicitHop(branch)]);

    public static bool Is(RawObject raw) => raw is { Class: Class, CType: 1 };

    public static SecondaryRoute[] In(RsvpMessage path) => [.. path.Unknown.Where(Is).Select(raw => Decode(raw.Body))];

    /// <summary>A copy of the Path whose secondary routes are replaced by these.</summary>
    public static RsvpMessage Put(RsvpMessage path, IEnumerable<SecondaryRoute> routes) =>
        path with
        {
            Unknown = [.. path.Unknown.Where(raw => !Is(raw)), .. routes.Select(route => route.Encode())],
        };

    public bool Equals(SecondaryRoute? other) =>
        other is not null && (Branch, Type) == (other.Branch, other.Type) && Route.AsSpan().SequenceEqual(other.Route);

    public override int GetHashCode() => Branch.GetHashCode();

    private static SecondaryRoute Decode(byte[] body)
    {
        var hops = Array.FindAll(Subobjects.ReadExplicit(new WireReader(body)), hop => hop.Unknown is null);
        WireFormatException.Unless(hops.Length >= 2, WireFault.Truncated, "secondary explicit route");
        var type =
            body.Length >= HopLength + ProtectionLength && body[HopLength] == ProtectionSubobject
                ? (LspProtectionType)(body[HopLength + 5] & 0x3F)
                : LspProtectionType.OneToN;
        return new SecondaryRoute(hops[0].Address, type, hops[1..]);
    }

    private RawObject Encode()
    {
        var body = new byte[((Route.Length + 1) * HopLength) + ProtectionLength];
        var writer = new WireWriter(body);
        Subobjects.Write(ref writer, [new ExplicitHop(Branch)]);

        // The PROTECTION object's C-Type, then its S and P bits, and the LSP flags.
        var bits =
            IsBare ? 0
            : Type == LspProtectionType.ReroutingWithoutExtraTraffic ? 0xC0
            : 0x40;
        writer.Bytes([ProtectionSubobject, ProtectionLength, 0, 2, (byte)bits, (byte)Type, 0, 0, 0, 0, 0, 0]);
        Subobjects.Write(ref writer, Route);
        return new RawObject(Class, 1, body);
    }
}

/// <summary>
/// Names the virtual edge that an LSP is on, from one border router to the next, so that the routers between can keep each
/// intra-path's backups apart.
/// </summary>
internal static class IntraPathObject
{
    private const int Length = 4;

    private static readonly VendorObject Kind = new(Class: 252, CType: 1);

    public static Ipv4? In(RsvpMessage path) =>
        Array.Find(path.Unknown, Is) is { } raw ? new WireReader(Kind.Unwrap(raw)!.Value.Span).Address() : null;

    public static RsvpMessage Put(RsvpMessage path, Ipv4? edge)
    {
        var content = new byte[Length];
        new WireWriter(content).Address(edge ?? default);
        var others = path.Unknown.Where(raw => !Is(raw));
        return path with { Unknown = [.. edge is null ? others : others.Prepend(Kind.Wrap(content))] };
    }

    private static bool Is(RawObject raw) => Kind.Unwrap(raw) is { Length: Length };
}
