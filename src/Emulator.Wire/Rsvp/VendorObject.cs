namespace Emulator.Wire.Rsvp;

/// <summary>
/// The wrapping of our vendor-private objects (RFC 3936): a class that other routers pass on unread, and the enterprise number
/// for documentation (RFC 5612).
/// </summary>
internal static class VendorObject
{
    private const byte Class = 253;

    /// <summary>32473.</summary>
    private static ReadOnlySpan<byte> Enterprise => [0, 0, 0x7E, 0xD9];

    public static RawObject Of(byte cType, ReadOnlySpan<byte> content) => new(Class, cType, [.. Enterprise, .. content]);

    /// <summary>The content of a message's object of this C-Type.</summary>
    public static ReadOnlyMemory<byte>? Find(RsvpMessage message, byte cType)
    {
        foreach (var raw in message.Unknown)
        {
            if (raw.Class == Class && raw.CType == cType && raw.Body.AsSpan().StartsWith(Enterprise))
            {
                return raw.Body.AsMemory(Enterprise.Length);
            }
        }

        return null;
    }
}
