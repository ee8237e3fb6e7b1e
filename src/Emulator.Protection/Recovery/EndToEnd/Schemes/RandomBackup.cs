using Emulator.Model;
using Emulator.Protection.Paths;
using Emulator.Protection.Recovery.EndToEnd.Arrivals;

namespace Emulator.Protection.Recovery.EndToEnd.Schemes;

/// <summary>
/// Lo and Chuang's benchmark: any provisioned backup that has room. It shares by chance alone, and never moves.
/// </summary>
internal sealed record RandomBackup : CandidateScheme
{
    private RandomBackup(SchemeOptions options)
        : base(Entry.Name, options, Adjustment.Never) { }

    public static SchemeEntry Entry { get; } =
        new(
            "random-backup",
            "A working path and a backup drawn from provisioned sets",
            "Lo and Chuang, Results and Analyses",
            options => new RandomBackup(options),
            [WorkingChoice, .. SetOptions]
        );

    protected override Route? ChooseBackup(NetworkState state, BackupRequest request)
    {
        var added = state.AddedSpare(request).ToArray();
        var fitting = Array.FindAll(Sets.Backups(state.Failures, request), route =>
            PathSearch.Cost(route.Arcs.AsSpan(), added) != PathSearch.Forbidden
        );
        return fitting.Length == 0 ? null : fitting[Dice(request.Tunnel, throwNumber: 1).Next(fitting.Length)];
    }
}
