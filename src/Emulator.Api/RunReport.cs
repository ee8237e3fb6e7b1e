using System.Text.Json.Nodes;
using Emulator.Experiments.Outcomes;
using Emulator.Experiments.Results;

namespace Mplsemu;

/// <summary>What a run or a sweep measured.</summary>
public sealed class RunReport
{
    private readonly Func<JsonObject> document;

    internal RunReport(RunResult result, Func<JsonObject> document)
    {
        this.document = document;
        Settled = new PlanReport(result.Settled.Plan);
        Violations = [.. result.Violations.Select(violation => $"{violation.Rule}: {violation.Message}")];
        Caveats = [.. result.Findings.Caveats.Select(caveat => caveat.Sentence)];
        Unrestored = result.Findings.Unrestored;
        var network = result.Lab.Network;
        Congestion =
        [
            .. result.Events.SelectMany(each => each.Congestion.Select(arc => new CongestedArc(each.Event.Target, arc, network))),
        ];
        Outages = [.. result.Events.SelectMany(each => each.Tunnels.Select(tunnel => new Outage(each, tunnel)))];
    }

    /// <summary>Whether every invariant and every expectation of the lab held.</summary>
    public bool Passed => Violations.Count == 0;

    /// <summary>Each is a rule's name, a colon, and a sentence.</summary>
    public IReadOnlyList<string> Violations { get; }

    /// <summary>False if an idealised model may have moved an outage by more than 2 ms and a fifth.</summary>
    public bool Reliable => Caveats.Count == 0;

    /// <summary>A sentence for each reason why it is not reliable.</summary>
    public IReadOnlyList<string> Caveats { get; }

    /// <summary>The number of outages that never ended, though the tunnel's two ends were up.</summary>
    public int Unrestored { get; }

    /// <summary>The routers' state before the first event.</summary>
    public PlanReport Settled { get; }

    /// <summary>For each event, every tunnel that lost a probe or changed path.</summary>
    public IReadOnlyList<Outage> Outages { get; }

    /// <summary>For each event, every arc that was offered more than its capacity.</summary>
    public IReadOnlyList<CongestedArc> Congestion { get; }

    /// <summary>The document of <c>run --json</c> or <c>sweep --json</c>, which has every detail.</summary>
    public string ToJson() => Json.Text(document());
}

/// <summary>What one event did to one tunnel.</summary>
public sealed class Outage
{
    private readonly EventResult cause;
    private readonly TunnelOutcome outcome;

    internal Outage(EventResult cause, TunnelOutcome outcome)
    {
        this.cause = cause;
        this.outcome = outcome;
    }

    /// <summary>The event's kind, such as <c>fail</c>.</summary>
    public string Kind => cause.Event.Kind;

    /// <summary>What the event was aimed at, such as <c>link:A,B</c>.</summary>
    public string Target => cause.Event.Target;

    /// <summary>The tunnel's name.</summary>
    public string Tunnel => outcome.Name;

    /// <summary>Whether its probes arrive again.</summary>
    public bool Restored => outcome.Restored;

    /// <summary>Whether its own head-end or tail failed, so that nothing could have saved it.</summary>
    public bool EndFailed => outcome.EndFailed;

    /// <summary>The probes that never arrived.</summary>
    public long LostProbes => outcome.LostProbes;

    /// <summary>The length of the outage, derived from the lost probes.</summary>
    public TimeSpan Duration => outcome.Outage;
}
