using Emulator.Router.Forwarding;
using Emulator.Router.Runtime;
using Emulator.Router.TrafficEngineering;
using Emulator.Wire.Rsvp;

namespace Emulator.Router.Rsvp;

/// <summary>The path state and the reservation state of one LSP at one hop (RFC 2209 calls them PSB and RSB).</summary>
/// <param name="upstream">Null at the head-end.</param>
/// <param name="downstream">Null at the tail.</param>
internal sealed class LspState(LspKey key, RsvpMessage path, RsvpNeighbour? upstream, RsvpNeighbour? downstream)
{
    public LspKey Key => key;

    /// <summary>The name of its tunnel.</summary>
    public string Name => Path.SessionAttribute?.Name ?? "";

    /// <summary>The route that the last Resv recorded downstream.</summary>
    public RecordedHop[] Recorded { get; set; } = [];

    /// <summary>What that Resv reserved. It is null where none has come, as at the tail.</summary>
    public ResvTerms? Terms { get; set; }

    /// <summary>What this hop records of its own backup.</summary>
    public RepairStatus Repair { get; set; }

    public RsvpNeighbour? Upstream { get; set; } = upstream;

    public RsvpNeighbour? Downstream { get; set; } = downstream;

    /// <summary>Whether its traffic leaves by a recovery LSP, and nothing is left of it downstream.</summary>
    public bool IsDiverted { get; set; }

    /// <summary>Whether it is a backup that goes on from here as part of another LSP.</summary>
    public bool IsMerged { get; init; }

    /// <summary>The Path as it arrived.</summary>
    public RsvpMessage Path { get; set; } = path;

    /// <summary>The label that we gave upstream.</summary>
    public int? InLabel { get; set; }

    /// <summary>The label that downstream gave us.</summary>
    public LabelHop? Out { get; set; }

    /// <summary>Downstream's latest answer, while its label waits to be written into the table.</summary>
    public (LabelHop Hop, RecordedHop[] Recorded)? Unwritten { get; set; }

    /// <summary>The upstream label that we gave downstream, for the tail's BFD packets.</summary>
    public int? ReturnLabel { get; set; }

    /// <summary>The upstream label that upstream gave us.</summary>
    public LabelHop? Return =>
        (Upstream, Path.UpstreamLabel) is ({ } previous, { } label) ? new LabelHop(previous.NextHop, label) : null;

    /// <summary>Whether upstream waits to hear that this backup has been committed all the way to the tail.</summary>
    public bool OwesConfirmation { get; set; }

    public StateKey PathKey => new(key, RsvpMessageType.Path);

    public StateKey ResvKey => new(key, RsvpMessageType.Resv);
}

/// <summary>The parts of a Resv that every hop passes on upstream.</summary>
/// <param name="Carried">The objects that are passed on unread.</param>
internal sealed record ResvTerms(ReservationStyle? Style, TokenBucket? Flowspec, RawObject[] Carried);

/// <summary>The ingress, as signalling sees it.</summary>
internal interface ILspOwner
{
    void Established(LspKey lsp, LabelHop hop);

    /// <summary>A hop has sent a notification that leaves the LSP in place.</summary>
    void Notified(LspKey lsp, RsvpError notification);

    /// <param name="error">Null when the reservation was torn down, or timed out, with no reason given.</param>
    void Lost(LspKey lsp, RsvpError? error, Notice notice);
}
