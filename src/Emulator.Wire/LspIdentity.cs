namespace Emulator.Wire;

/// <summary>A tunnel's name on the wire (RFC 3209, 4.6.1.1). The extended id is the head-end's router id.</summary>
internal readonly record struct Session(Ipv4 Tail, ushort TunnelId, Ipv4 ExtendedTunnelId);

/// <summary>SENDER_TEMPLATE or FILTER_SPEC: which of a tunnel's LSPs (RFC 3209, 4.6.2.1).</summary>
internal readonly record struct Sender(Ipv4 Address, ushort LspId)
{
    /// <summary>
    /// It is never on the wire. A path-specific detour has the sender of the LSP that it protects (RFC 4090, 6.1.2), so a router
    /// tells the two apart by the port that the detour came in on, counted from one.
    /// </summary>
    internal ushort DetourPort { get; init; }
}
