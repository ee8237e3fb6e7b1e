namespace Emulator.Wire.Rsvp;

/// <summary>The values of <see cref="RsvpErrorCode.Notify"/> that ask an ingress to reroute, and leave its LSP in place.</summary>
internal static class NotifyValue
{
    /// <summary>RFC 4090, 6.5.1.</summary>
    public const ushort LocallyRepaired = 3;

    /// <summary>RFC 4736.</summary>
    public const ushort PreferablePathExists = 6;

    // A link or a router is being drained (RFC 5817, 4.2).
    public const ushort LinkMaintenance = 7;
    public const ushort NodeMaintenance = 8;
}
