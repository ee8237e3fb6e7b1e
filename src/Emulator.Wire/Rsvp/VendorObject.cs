namespace Emulator.Wire.Rsvp;

/// <summary>
/// A kind of vendor-private object (RFC 3936): a class that other routers pass on unread, and a body that begins with the
/// enterprise number for documentation (RFC 5612).
/// </summary>
internal readonly record struct VendorObject(byte Class, byte CType)
{
    /// <summary>32473.</summary>
    private static ReadOnlySpan<byte> Enterprise => [0, 0, 0x7E, 0xD9];

    public RawObject Wrap(ReadOnlySpan<byte> content) => new(Class, CType, [.. Enterprise, .. content]);

    /// <summary>What follows the enterprise number; null for an object of another kind.</summary>
    public ReadOnlyMemory<byte>? Unwrap(RawObject raw) =>
        raw.Class == Class && raw.CType == CType && raw.Body.AsSpan().StartsWith(Enterprise)
            ? raw.Body.AsMemory(Enterprise.Length)
            : default(ReadOnlyMemory<byte>?);

    /// <summary>The content of a message's first object of this kind.</summary>
    public ReadOnlyMemory<byte>? Find(RsvpMessage message)
    {
        foreach (var raw in message.Unknown)
        {
            if (Unwrap(raw) is { } content)
            {
                return content;
            }
        }

        return null;
    }
}
