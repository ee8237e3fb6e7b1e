using Emulator.Experiments.Results;
using Emulator.Model;
using Emulator.Protection;
using Emulator.Protection.Diagnosing;

namespace Mplsemu;

/// <summary>Every tunnel's paths and the capacity that they book: from the planner, or read from the routers.</summary>
public sealed class PlanReport
{
    private readonly Plan plan;

    internal PlanReport(Plan plan)
    {
        this.plan = plan;
        Tunnels = [.. plan.Placements.Select(each => new TunnelPaths(plan, each))];
    }

    /// <summary>The scheme's name.</summary>
    public string Scheme => plan.Scheme.Name;

    /// <summary>In bit/s, over all arcs.</summary>
    public long Working => plan.Working.Sum();

    /// <summary>In bit/s, over all arcs.</summary>
    public long Spare => plan.Spare.Sum();

    /// <summary>In the lab's order.</summary>
    public IReadOnlyList<TunnelPaths> Tunnels { get; }

    /// <summary>The document of <c>plan --json</c>, which has every detail.</summary>
    public string ToJson() => Json.Text(PlanJson.Of(plan));
}

/// <summary>Where one tunnel runs. A path is a list of links' names.</summary>
public sealed class TunnelPaths
{
    internal TunnelPaths(Plan plan, Placement placement)
    {
        Name = placement.Tunnel.Name;
        UnprotectedBecause = plan.UnprotectedBecause(placement);
        Working = Links(placement.Working);
        Backup = Links(placement.Backup);

        List<string>? Links(Route? route) => route?.Arcs.Select(arc => plan.Network.LinkOf(arc).Name).ToList();
    }

    /// <summary>The tunnel's name.</summary>
    public string Name { get; }

    /// <summary>Null when it is blocked.</summary>
    public IReadOnlyList<string>? Working { get; }

    /// <summary>Null when it has no one backup from end to end.</summary>
    public IReadOnlyList<string>? Backup { get; }

    /// <summary>A sentence, if some protected failure still takes it down.</summary>
    public string? UnprotectedBecause { get; }
}
