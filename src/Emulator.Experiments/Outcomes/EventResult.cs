using Emulator.Experiments.Loads;
using Emulator.Labs;
using Emulator.Model;
using Emulator.Protection;
using Emulator.Protection.Diagnosing;
using Emulator.Router.Runtime;

namespace Emulator.Experiments.Outcomes;

/// <summary>What one event did to one tunnel.</summary>
internal sealed record TunnelOutcome(string Name)
{
    /// <summary>Whether its probes arrive again.</summary>
    public bool Restored { get; init; }

    public long LostProbes { get; init; }

    public long ReorderedProbes { get; init; }

    /// <summary>The time that the lost probes stand for. For a tunnel that was not restored, it ends with the run.</summary>
    public TimeSpan Outage { get; init; }

    /// <summary>What it would have sent in that time, times the share of the probes' flows that were lost.</summary>
    public double LostBits { get; init; }

    /// <summary>From the failure until a router gave up its neighbour.</summary>
    public TimeSpan? Detect { get; init; }

    /// <summary>From then until the head-end knew.</summary>
    public TimeSpan? Notify { get; init; }

    /// <summary>From then until traffic entered another LSP.</summary>
    public TimeSpan? Switch { get; init; }

    /// <summary>
    /// The part of the outage that came after the last of those phases, which then did not end the loss. Null where there was
    /// no phase, or the outage never ended.
    /// </summary>
    public TimeSpan? LostAfter { get; init; }

    public Detector? DetectedBy { get; init; }

    public Notice? NotifiedBy { get; init; }

    /// <summary>Where it moved to, if it did.</summary>
    public Route? Path { get; init; }

    public MoveReason? Move { get; init; }

    /// <summary>The router that failed is its own head-end or tail, so that nothing could have saved it.</summary>
    public bool EndFailed { get; init; }

    /// <summary>Its outage never ended, though its head-end and its tail are both up.</summary>
    public bool IsUnrestored { get; init; }
}

/// <param name="Tunnels">Those that lost a probe or changed path.</param>
internal sealed record EventResult(LabEvent Event, IReadOnlyList<TunnelOutcome> Tunnels)
{
    /// <summary>If not, nothing is known of its congestion and its loops.</summary>
    public bool IsTrafficFollowed { get; init; } = true;

    public IReadOnlyList<Congestion> Congestion { get; init; } = [];

    public IReadOnlyList<ForwardingLoop> Loops { get; init; } = [];

    /// <summary>The routers' state just before the next event. It is kept after a resize or a change of affinities, and while anything is drained.</summary>
    public Plan? Aftermath { get; init; }

    /// <summary>
    /// While anything is drained, and after a change of affinities: the tunnels that ask for protection and lack some, or have
    /// been unable to leave. Otherwise null.
    /// </summary>
    public IEnumerable<Placement>? Unprotected =>
        Aftermath is { } plan && (plan.Network.HasDrains || Event is ChangeEvent { Affinities: not null })
            ? plan.Placements.Where(each => plan.Exposure(each).Causes.Any(cause => cause != ExposureCause.NotAsked))
            : null;

    /// <summary>After a resize that has found no room, the tunnel as it still runs.</summary>
    public Placement? NotResized =>
        Event is ResizeEvent resize
            ? Aftermath?.Placements.FirstOrDefault(each =>
                each.Tunnel.Name == resize.Tunnel && each.RequestedBandwidth is not null
            )
            : null;

    public int Unrestored => Tunnels.Count(tunnel => tunnel.IsUnrestored);

    public override string ToString() =>
        $"{Event.Kind} {Event.Label}{(Event is FailEvent { Silent: true } ? " (silent)" : "")} at {Units.Time(Event.At)}";
}
