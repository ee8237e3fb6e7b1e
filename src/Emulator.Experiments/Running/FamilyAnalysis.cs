using System.Text.Json.Nodes;
using Emulator.Labs;
using Emulator.Model;
using Emulator.Protection;
using Emulator.Protection.Loads;
using Emulator.Router.Tunnels;

namespace Emulator.Experiments.Running;

/// <summary>How the tunnels of one family are read from the routers, judged, and written into a result.</summary>
internal abstract class FamilyAnalysis : IFamilyPart
{
    public abstract Family Family { get; }

    public static FamilyAnalysis Of(IScheme scheme) =>
        FamilyParts.Of<FamilyAnalysis>(scheme.Family)
        ?? throw new InvalidOperationException($"The family {scheme.Family.Name} has no analysis.");

    /// <summary>Adds to a placement what this family's state in the routers says of its tunnel.</summary>
    /// <param name="head">Null while the tunnel's ingress is down.</param>
    public abstract Placement Read(NetworkTables tables, Placement placement, TunnelSnapshot? head);

    /// <summary>At rest: what the tunnel lacks although it could have it. Each case completes "Tunnel NAME …".</summary>
    public abstract IEnumerable<string> Shortfalls(RestingNetwork network, Placement placement, IScheme scheme);

    /// <summary>What the family cannot do in this lab, and no router can know.</summary>
    public virtual IEnumerable<string> Limitations(Lab lab) => [];

    /// <summary>For tunnels that reserve nothing: the loads that each protected failure would bring. Null for all others.</summary>
    /// <param name="down">The links that are down now.</param>
    public virtual FailureLoads? UnreservedLoads(IScheme scheme, PlanRequest tunnels, int[] down) => null;

    /// <summary>For each of these repairs by destination, the routers in its extended P-space and in its Q-space.</summary>
    public virtual IEnumerable<(int[] P, int[] Q)> Spaces(Plan plan, IScheme scheme, IEnumerable<Repair> repairs) => [];

    /// <summary>Adds the family's fields to a tunnel of the plan document.</summary>
    public virtual void Describe(JsonObject tunnel, Plan plan, Placement placement) { }

    /// <summary>The share of the tunnel's flows that each of its paths should carry now.</summary>
    public virtual IEnumerable<(Route Route, double Share)> ExpectedShares(RestingNetwork network, Placement placement) =>
        placement.Working is { } working ? [(working, 1)] : [];
}
