using System.Text.Json;

namespace Emulator.Labs;

internal enum FaultAction
{
    Drop,
    Delay,
    Duplicate,

    /// <summary>Delays each message by a random part of the time given, so that others overtake it.</summary>
    Reorder,

    /// <summary>Flips one bit.</summary>
    Corrupt,
}

/// <summary>A kind of control message, or a group of kinds.</summary>
internal enum MessageKind
{
    All,

    /// <summary>All but BFD: to lose those is to fail the link, as far as any router can tell.</summary>
    Control,
    Ospf,
    Rsvp,
    Bfd,
    Arp,
    Hello,
    DatabaseDescription,
    LsRequest,
    LsUpdate,
    LsAck,
    Path,
    Resv,
    PathErr,
    ResvErr,
    PathTear,
    ResvTear,
    Notify,
    Ack,
    Srefresh,
}

/// <summary>A rule that interferes with control messages on the wire. A property that is null matches any message.</summary>
internal sealed record MessageFault(FaultAction Action, MessageKind Messages)
{
    public int? From { get; init; }

    public int? To { get; init; }

    /// <summary>Only the nth message that matches, counted from 1.</summary>
    public int? Nth { get; init; }

    /// <summary>The chance that a message that matches is hit.</summary>
    public double Share { get; init; } = 1;

    /// <summary>The delay, for the actions that have one.</summary>
    public TimeSpan By { get; init; } = TimeSpan.FromMilliseconds(10);

    /// <summary>How long the rule lasts; null for the rest of the run.</summary>
    public TimeSpan? For { get; init; }
}

/// <summary>Puts a rule in force.</summary>
internal sealed record DisturbEvent(TimeSpan At, MessageFault Fault)
    : LabEvent(At, "disturb", $"{Word(Fault.Action)}:{Word(Fault.Messages)}")
{
    private static string Word(Enum member) => JsonNamingPolicy.KebabCaseLower.ConvertName($"{member}");
}
