using Emulator.Model;

namespace Emulator.Protection.Recovery.Segments;

/// <summary>Places requests one at a time as they arrive, and forgets them as they leave: Truong's dynamic traffic.</summary>
internal interface ISegmentPlanner
{
    Placement Add(Tunnel tunnel);

    /// <param name="placement">As <see cref="Add"/> returned it.</param>
    void Remove(Placement placement);

    long Working(int arc);

    long Spare(int arc);
}

/// <summary>A scheme whose backups are overlapping segments.</summary>
internal abstract class SegmentScheme(string name, SegmentRules rules) : IScheme
{
    public Family Family => SegmentsFamily.Instance;

    public abstract bool HidesDomains { get; }

    public abstract bool IsPlanOnly { get; }

    public string? WhyAlone => HidesDomains ? "it hides each domain's inside from the routers of the others" : null;
    public string Name => name;

    public SegmentRules Rules => rules;

    public Reservation Reservation => rules.Shared ? Reservation.Shared : Reservation.Dedicated;

    /// <summary>A planner for an empty network.</summary>
    public abstract ISegmentPlanner Begin(FailureSet failures);

    public Plan Plan(PlanRequest request)
    {
        var planner = Begin(request.Failures);
        var placements = new Placement[request.Tunnels.Count];
        foreach (var (index, tunnel) in request.Tunnels.Index().OrderBy(entry => entry.Item.SetupPriority))
        {
            placements[index] = planner.Add(tunnel);
        }

        var arcs = Enumerable.Range(0, request.Failures.Network.ArcCount);
        return new Plan(this, request.Failures, placements, [.. arcs.Select(planner.Working)], [.. arcs.Select(planner.Spare)]);
    }
}
