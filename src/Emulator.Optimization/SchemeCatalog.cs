using Emulator.Optimization.Arrivals;
using Emulator.Optimization.Domains;
using Emulator.Optimization.Multipaths;
using Emulator.Optimization.SpareCapacity;
using Emulator.Protection;
using Emulator.Protection.Schemes;

namespace Emulator.Optimization;

/// <summary>Every scheme: those that routers run, and those that need a solver.</summary>
internal static class SchemeCatalog
{
    public static IReadOnlyList<SchemeEntry> All { get; } =
    [
        .. RouterSchemes.All.Select(PairProgram.Offer).Select(MultipathSolvers.Offer),
        SsrPlus.Entry,
        Annealing.Entry,
        Optimal.Entry,
        ExactMapping.Entry,
    ];

    public static SchemeEntry? Find(string name) => All.FirstOrDefault(scheme => scheme.Name == name);
}
