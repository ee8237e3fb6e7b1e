namespace Emulator.Wire.Rsvp;

/// <summary>What a router does with an object that it does not read, by its class number (RFC 2205, 3.10).</summary>
internal static class ObjectClasses
{
    private const byte Null = 0;
    private const byte Scope = 7;
    private const byte PolicyData = 14;
    private const byte ResvConfirm = 15;
    private const byte LastOfRfc3209 = 22;
    private const byte FirstIgnored = 128;
    private const byte FirstForwarded = 192;

    /// <summary>Whether RFC 2205 or RFC 3209 defines the class.</summary>
    public static bool IsOfRfc3209(RsvpObject kind) =>
        (int)kind >> 8 is <= LastOfRfc3209 or (int)RsvpObject.SessionAttribute >> 8;

    /// <summary>Those that go on in the messages that this one causes. A router without policies passes POLICY_DATA on too.</summary>
    public static RawObject[] Forwarded(RawObject[] objects) =>
        Array.FindAll(objects, raw => raw.Class is PolicyData or >= FirstForwarded);

    /// <summary>Why the whole message has to be rejected; null if it need not be.</summary>
    public static RsvpError? Rejection(RsvpMessage message, Ipv4 node) =>
        Array.Find(message.Unknown, MustBeKnown) is { } raw
            ? Error(raw, Enum.GetValues<RsvpObject>().Any(kind => (int)kind >> 8 == raw.Class), node)
        : Array.Find(message.Unread, MustBeKnown) is { } unread ? Error(unread, knowsClass: false, node)
        : null;

    private static bool MustBeKnown(RawObject raw) =>
        raw.Class is < FirstIgnored and not (Null or Scope or PolicyData or ResvConfirm);

    private static RsvpError Error(RawObject raw, bool knowsClass, Ipv4 node) =>
        new(
            node,
            0,
            knowsClass ? RsvpErrorCode.UnknownObjectCType : RsvpErrorCode.UnknownObjectClass,
            (ushort)((raw.Class << 8) | raw.CType)
        );
}
