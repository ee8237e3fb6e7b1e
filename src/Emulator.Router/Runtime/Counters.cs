namespace Emulator.Router.Runtime;

internal enum ControlProtocol
{
    Ospf,
    Rsvp,
    Bfd,
    Arp,
    Icmp,
    LspPing,
}

internal enum DropReason
{
    Malformed,

    /// <summary>Well formed, but of a protocol, sender or state that the router has no use for.</summary>
    Unexpected,
    UnknownLabel,
    TtlExpired,
    NoRoute,
    TunnelDown,
    NoCarrier,
    Unresolved,
    TooBig,
    Unauthenticated,
    OverLimit,

    /// <summary>An ICMP message or an echo reply that was not sent.</summary>
    RateLimited,
}

internal readonly record struct Traffic(long Messages, long Bytes)
{
    public static Traffic operator +(Traffic a, Traffic b) => new(a.Messages + b.Messages, a.Bytes + b.Bytes);

    public static Traffic operator -(Traffic a, Traffic b) => new(a.Messages - b.Messages, a.Bytes - b.Bytes);
}

/// <summary>What is too frequent to be an event.</summary>
internal sealed class Counters
{
    private readonly Traffic[] sent = new Traffic[Enum.GetValues<ControlProtocol>().Length];
    private readonly long[] dropped = new long[Enum.GetValues<DropReason>().Length];

    public void Sent(ControlProtocol protocol, int frameLength) => sent[(int)protocol] += new Traffic(1, frameLength);

    public void Drop(DropReason reason) => dropped[(int)reason]++;

    public Dictionary<ControlProtocol, Traffic> SentByProtocol() =>
        Enum.GetValues<ControlProtocol>().ToDictionary(p => p, p => sent[(int)p]);

    public Dictionary<DropReason, long> DropsByReason() =>
        Enum.GetValues<DropReason>().ToDictionary(r => r, r => dropped[(int)r]);
}
