using Emulator.Model;
using Emulator.Protection.Recovery.EndToEnd.Arrivals;

namespace Emulator.Protection.Recovery.EndToEnd.Schemes;

/// <summary>Full information restoration: the shortest working path, then the backup that adds least spare capacity.</summary>
/// <param name="VirtualCost">In bit/s: what an arc costs when it would add nothing.</param>
internal sealed record Fir(bool FallsBack, long VirtualCost) : ArrivalScheme(Entry.Name, FallsBack)
{
    private static readonly SchemeOption Virtual = SchemeOption.Number(
        "virtual-cost",
        0.01,
        0,
        1000,
        "In Mbit/s: what a backup pays for a link on which it adds no spare capacity"
    );

    public static SchemeEntry Entry { get; } =
        new(
            "fir",
            "Full information restoration: shortest working path, then the cheapest backup",
            "Li, Wang, Kalmanek and Doverspike, as in Li and Yeung, II",
            options => new Fir(FallsBackIn(options), (long)(options.Number(Virtual) * Units.Mega)),
            Virtual,
            Fallback
        );

    protected override Route? ChooseWorking(NetworkState state, Tunnel tunnel) => WorkingPaths.Shortest(state, tunnel);

    protected override Route? ChooseBackup(NetworkState state, BackupRequest request)
    {
        var costs = state.AddedSpare(request);
        costs.Replace(0, VirtualCost);
        return state.Search.Cheapest(request.Tunnel, costs);
    }
}
