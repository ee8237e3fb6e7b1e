using System.Text.Json.Nodes;
using Emulator.Experiments.Results;
using Emulator.Labs;
using Emulator.Model;

namespace Emulator.Simulation.Flows;

/// <param name="Equal">The share of the flows, which is that of the traffic when all have one size.</param>
/// <param name="HeavyTailed">The share of the traffic when the same flows have Pareto sizes.</param>
internal sealed record PathShare(Route Route, double Planned, double Equal, double HeavyTailed);

/// <summary>Of the flows that went on sending through an event, how many lost a packet and how many were reordered.</summary>
internal sealed record FlowTransition(int Watched, int Lossy, int Reordered);

/// <summary>The flows on a network at rest.</summary>
internal sealed record FlowPhase(string After, IReadOnlyList<PathShare> Paths, int Lossy, int Reordered)
{
    /// <summary>The flows whose route differs from the last phase's.</summary>
    public int? Moved { get; init; }

    /// <summary>The fewest that could have given each route its new number of flows.</summary>
    public int? LeastMoved { get; init; }

    public FlowTransition? Transition { get; init; }
}

internal sealed record FlowResult(Lab Lab, Tunnel Tunnel, int Flows, IReadOnlyList<FlowPhase> Phases)
{
    /// <summary>Why the phases end early, if the network did not come to rest.</summary>
    public string? Unsettled { get; init; }

    public JsonObject ToJson() =>
        new()
        {
            ["formatVersion"] = Json.FormatVersion,
            ["lab"] = Lab.Name,
            ["scheme"] = Lab.Settings.Protection.Scheme,
            ["seed"] = Lab.Seed,
            ["tunnel"] = Tunnel.Name,
            ["flows"] = Flows,
            ["unsettled"] = Unsettled,
            ["phases"] = Json.Array(Phases, phase => new JsonObject
            {
                ["after"] = phase.After,
                ["paths"] = Json.Array(phase.Paths, path => new JsonObject
                {
                    ["links"] = PlanJson.Links(Lab.Network, path.Route),
                    ["planned"] = SearchJson.Rounded(path.Planned),
                    ["equal"] = SearchJson.Rounded(path.Equal),
                    ["heavyTailed"] = SearchJson.Rounded(path.HeavyTailed),
                }),
                ["lossy"] = phase.Lossy,
                ["reordered"] = phase.Reordered,
                ["moved"] = phase.Moved,
                ["leastMoved"] = phase.LeastMoved,
                ["transition"] = phase.Transition is not { } during
                    ? null
                    : new JsonObject
                    {
                        ["watched"] = during.Watched,
                        ["lossy"] = during.Lossy,
                        ["reordered"] = during.Reordered,
                    },
            }),
        };
}
