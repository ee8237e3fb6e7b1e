using System.Buffers.Binary;

namespace Emulator.Wire.Rsvp;

/// <summary>
/// The bit/s that a working LSP's recovery LSPs reserve, where that is not its own bandwidth. RFC 4873 has no field for it. A
/// branch node that does not know this <see cref="VendorObject"/> protects the whole bandwidth.
/// </summary>
internal static class RecoveryRate
{
    private static readonly VendorObject Kind = new(Class: 253, CType: 3);

    /// <summary>Null for a damaged object too.</summary>
    public static long? In(RsvpMessage path) =>
        Kind.Find(path) is { Length: sizeof(long) } body
        && BinaryPrimitives.ReadInt64BigEndian(body.Span) is >= 0 and var bandwidth
            ? bandwidth
            : null;

    public static RawObject Encode(long bandwidth)
    {
        Span<byte> body = stackalloc byte[sizeof(long)];
        BinaryPrimitives.WriteInt64BigEndian(body, bandwidth);
        return Kind.Wrap(body);
    }
}
