using Emulator.Optimization.Recovery.EndToEnd.Arrivals;
using Emulator.Optimization.Recovery.EndToEnd.SpareCapacity;
using Emulator.Optimization.Recovery.Multipath;
using Emulator.Optimization.Recovery.Segments;
using Emulator.Protection;
using Emulator.Protection.Recovery;
using Emulator.Protection.Recovery.EndToEnd.Schemes;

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
