using Emulator.Experiments.Loads;
using Emulator.Experiments.Running;
using Emulator.Labs;
using Emulator.Model;
using Emulator.Protection;
using Emulator.Protection.Diagnosing;
using Emulator.Router.Runtime;

namespace Emulator.Experiments.Results;

/// <param name="Rule">The key of the expectation, or the name of the invariant.</param>
internal sealed record Violation(string Rule, string Message);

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

    /// <summary>The routers' state just before the next event. It is kept after a resize, and while anything is drained.</summary>
    public Plan? Aftermath { get; init; }

    /// <summary>While anything is drained: the tunnels that ask for protection and lack some. Otherwise null.</summary>
    public IEnumerable<Placement>? UnprotectedWhileDrained =>
        Aftermath is { Network.HasDrains: true } plan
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

/// <param name="Settled">Before the first event.</param>
/// <param name="Final">At rest after the last.</param>
internal sealed record RunResult(
    Lab Lab,
    string Mode,
    NetworkSnapshot Settled,
    NetworkSnapshot Final,
    IReadOnlyList<EventResult> Events
)
{
    public IReadOnlyList<Violation> Violations { get; init; } = [];

    public bool Passed => Violations.Count == 0;

    public IReadOnlyList<Caveat> Caveats { get; init; } = [];

    /// <summary>Where routers did less than they were asked to, because of what another router does not speak.</summary>
    public IReadOnlyList<string> Limitations { get; init; } = [];

    /// <summary>The arcs that are offered more than their capacity before any event, each with its load in bit/s.</summary>
    public IReadOnlyList<(int Arc, double Load)> SettledCongestion { get; init; } = [];

    public Findings Findings => Findings.Of(this);

    /// <summary>From booting until the network was at rest.</summary>
    public TimeSpan SettledAfter { get; init; }

    /// <summary>The time that was played.</summary>
    public TimeSpan Duration { get; init; }

    /// <summary>The idle time that was left out.</summary>
    public TimeSpan Skipped { get; init; }

    public long ProbesSent { get; init; }

    /// <summary>Control frames that found a router's queue full, from booting on.</summary>
    public long QueueDrops { get; init; }

    /// <summary>Sent by the routers that are up at the end, each since it last booted.</summary>
    public IEnumerable<(ControlProtocol Protocol, Router.Runtime.Traffic Traffic)> Control =>
        Enum.GetValues<ControlProtocol>()
            .Select(protocol =>
                (
                    protocol,
                    Final.Routers.Aggregate(default(Router.Runtime.Traffic), (sum, router) =>
                        sum + (router?.Sent[protocol] ?? default)
                    )
                )
            );
}
