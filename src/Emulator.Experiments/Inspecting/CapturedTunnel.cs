using Emulator.Experiments.Tracing;
using Emulator.Labs.Keys;
using Emulator.Router.TrafficEngineering;
using Emulator.Wire;
using Emulator.Wire.Rsvp;

namespace Emulator.Experiments.Inspecting;

/// <summary>What a capture shows of one LSP.</summary>
internal sealed class CapturedLsp(CapturedTunnel tunnel, Sender sender)
{
    public CapturedTunnel Tunnel => tunnel;

    public Sender Sender => sender;

    /// <summary>The first that was seen, and so the one nearest to the ingress. Null if none was.</summary>
    public RsvpMessage? Path { get; set; }

    public Sighting? Signalled { get; set; }

    /// <summary>When the first Resv came back over the link on which the Path was first seen.</summary>
    public TimeSpan? UpAt { get; set; }

    /// <summary>That Resv's.</summary>
    public int? Label { get; set; }

    /// <summary>The first message that removed it, or said that it had failed.</summary>
    public (TimeSpan At, RsvpMessageType By)? Ended { get; set; }

    public bool WasActivated { get; set; }

    /// <summary>The labelled packets under its labels, each counted on every link that it crosses.</summary>
    public long Packets { get; set; }

    public TimeSpan? FirstPacketAt { get; set; }

    public long? Bandwidth => Path is null ? null : WireBandwidth.Of(Path);

    public bool IsBackup => Path is { Protection.Protecting: true } or { Detours.Length: > 0 };
}

/// <summary>A message that shows that an LSP has failed.</summary>
internal readonly record struct FailureSign(TimeSpan At, CapturedLsp Lsp, string Text);

/// <summary>What a capture shows of one RSVP session.</summary>
internal sealed class CapturedTunnel(Session session)
{
    // The last thing said of each LSP in each direction, so that a refresh makes no rung.
    private readonly Dictionary<(Sender, int From, int To), string> said = [];

    public Session Session => session;

    /// <summary>As its Paths give it, or else the ingress and the tunnel id.</summary>
    public string Name =>
        Lsps.Values.Select(lsp => lsp.Path?.SessionAttribute?.Name).FirstOrDefault(name => name is { Length: > 0 }) ?? Id;

    public string Id => $"{session.ExtendedTunnelId}/{session.TunnelId}";

    public OrderedDictionary<Sender, CapturedLsp> Lsps { get; } = [];

    public Ladder Ladder { get; } = new();

    public List<FailureSign> Signs { get; } = [];

    /// <summary>The links that its signalling has crossed.</summary>
    public HashSet<(LinkEnd, LinkEnd)> Links { get; } = [];

    /// <param name="from">The sending router's number in the ladder.</param>
    public CapturedLsp Add(Sighting seen, RsvpMessage message, (Sender Sender, string Text) rung, int from, int to)
    {
        var lsp = Lsps[rung.Sender] = Lsps.GetValueOrDefault(rung.Sender) ?? new CapturedLsp(this, rung.Sender);
        Links.Add(seen.Link);
        var direction = message.Type is RsvpMessageType.Path or RsvpMessageType.PathTear or RsvpMessageType.ResvErr
            ? (rung.Sender, from, to)
            : (rung.Sender, ~from, to);
        if (said.GetValueOrDefault(direction) != rung.Text)
        {
            said[direction] = rung.Text;
            Ladder.Add(seen.At, from, to, rung.Text + (seen.IsLost ? ", lost" : ""));
        }

        if (message.Type == RsvpMessageType.Path)
        {
            lsp.Path ??= message;
            lsp.Signalled ??= seen;
        }
        else if (
            message.Type == RsvpMessageType.Resv
            && lsp.UpAt is null
            && lsp.Signalled?.Link is var link
            && (link is null || link == seen.Link)
        )
        {
            lsp.UpAt = seen.At;
            lsp.Label = message.Filters.First(filter => filter.Sender == rung.Sender).Label;
        }

        NoteTrouble(seen.At, lsp, message);
        return lsp;
    }

    private void NoteTrouble(TimeSpan at, CapturedLsp lsp, RsvpMessage message)
    {
        var isRepair = message.Error is { Code: RsvpErrorCode.Notify, Value: NotifyValue.LocallyRepaired };
        var hasFailed = message switch
        {
            { Type: RsvpMessageType.ResvTear or RsvpMessageType.Notify } => true,
            { Type: RsvpMessageType.PathErr, Error: { } error } => (error.Flags & RsvpError.PathStateRemoved) != 0
                || error
                    is { Code: RsvpErrorCode.PolicyControlFailure }
                        or { Code: RsvpErrorCode.RoutingProblem, Value: not SegmentErrorValue.ProtectionFailed },
            _ => false,
        };
        // The old LSP of a make-before-break may end by a ResvTear too.
        var wasReplaced =
            message.Type == RsvpMessageType.ResvTear
            && Lsps.Values.Any(other => other is { IsBackup: false, Ended: null } && other.UpAt > lsp.UpAt);
        if (
            (hasFailed || isRepair)
            && !wasReplaced
            && lsp is { Ended: null, UpAt: not null }
            && (!lsp.IsBackup || lsp.WasActivated)
        )
        {
            var reason =
                isRepair ? " (locally repaired)"
                : message is { Type: RsvpMessageType.PathErr, Error: { } cause } ? $" ({ValueKinds.WordOf(cause.Code)})"
                : "";
            Signs.Add(new FailureSign(at, lsp, $"{message.Type}{reason}"));
        }

        if (hasFailed || message.Type == RsvpMessageType.PathTear)
        {
            lsp.Ended ??= (at, message.Type);
        }

        lsp.WasActivated |= message.Protection is { Operational: true };
    }
}
