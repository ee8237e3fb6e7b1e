using Emulator.Protection;
using Emulator.Router;

namespace Emulator.Experiments;

/// <summary>Every scheme: those that routers run, and those that need a solver.</summary>
internal static class SchemeCatalog
{
    public static IReadOnlyList<SchemeEntry> All { get; } =
    [.. Families.All.SelectMany(family => FamilyParts.Of<IFamilySolvers>(family)?.Schemes ?? Families.SchemesOf(family))];

    public static SchemeEntry? Find(string name) => All.FirstOrDefault(scheme => scheme.Name == name);
}

/// <summary>A family that has solvers, which no router carries.</summary>
internal interface IFamilySolvers
{
    /// <summary>All of its schemes. Those that routers run may gain options here.</summary>
    IEnumerable<SchemeEntry> Schemes { get; }

    /// <summary>The least that the plan's backups could cost; null where the family has no such bound.</summary>
    LowerBound? Bound(Plan plan, TimeSpan limit, CancellationToken stop) => null;
}
