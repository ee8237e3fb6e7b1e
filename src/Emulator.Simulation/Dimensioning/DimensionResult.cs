using System.Text.Json.Nodes;
using Emulator.Experiments.Results;
using Emulator.Labs;
using Emulator.Labs.Keys;
using Emulator.Model;
using Emulator.Protection;
using Emulator.Protection.Diagnosing;

namespace Emulator.Simulation.Dimensioning;

/// <summary>Who chooses the paths in the upgraded lab.</summary>
internal enum PathChoice
{
    /// <summary>They are written into the lab, and head-ends signal them.</summary>
    Planned,

    /// <summary>The lab's scheme, as before.</summary>
    Scheme,
}

/// <summary>Who placed the tunnels on the upgraded links.</summary>
internal enum Witness
{
    Planner,
    Routers,
}

/// <param name="Lab">With the upgrades.</param>
/// <param name="Before">The plan without upgrades.</param>
/// <param name="After">The tunnels on the upgraded links, as the witness placed them.</param>
internal sealed record DimensionResult(Lab Lab, Upgrades Upgrades, PathChoice Paths, Plan Before, Plan After, Witness Witness)
{
    /// <summary>The part of the cost that the planner did without, and the routers needed.</summary>
    public double Headroom { get; init; }

    /// <summary>Whether the time limit or the user ended the search for cheaper upgrades.</summary>
    public bool WasCutShort { get; init; }

    /// <summary>Tunnels that the topology could protect, and that are not protected all the same.</summary>
    public int Unserved => After.Placements.Count(placement => !ProtectionGoal.IsServed(After, placement));

    public JsonObject ToJson() =>
        new()
        {
            ["formatVersion"] = Json.FormatVersion,
            ["lab"] = Lab.Name,
            ["cost"] = Math.Round(Upgrades.Cost, 6),
            ["headroomCost"] = Math.Round(Headroom, 6),
            ["paths"] = ValueKinds.WordOf(Paths),
            ["placedBy"] = ValueKinds.WordOf(Witness),
            ["cutShort"] = WasCutShort,
            ["protectedBefore"] = Before.FullyProtected,
            ["protectedAfter"] = After.FullyProtected,
            ["unserved"] = Unserved,
            ["upgrades"] = Json.Array(Upgrades.Links, Upgrade),
            ["plan"] = PlanJson.Of(After),
        };

    private JsonObject Upgrade(int link) =>
        new()
        {
            ["link"] = Upgrades.Network.Links[link].Name,
            ["capacity"] = Units.Megabits(Upgrades.Network.Links[link].Capacity ?? 0),
            ["added"] = Units.Megabits(Upgrades.ByLink[link].Capacity),
            ["modules"] = Json.Array(Upgrades.ByLink[link].Modules, each => new JsonObject
            {
                ["capacity"] = Units.Megabits(each.Module.Capacity),
                ["count"] = each.Count,
            }),
            ["cost"] = Math.Round(Upgrades.ByLink[link].Price, 6),
        };
}
