using System.Runtime.CompilerServices;
using Emulator.Model;
using Emulator.Protection.Paths;
using Emulator.Protection.Recovery.EndToEnd.Arrivals;

namespace Emulator.Protection.Recovery.EndToEnd.Joint;

/// <summary>
/// Chooses both paths at once, as the optimum of an integer program (Li and Yeung, I-B and II): the least
/// w · hops(working) + ε · Σ cost(backup arc), where an arc costs the spare capacity that it adds (2), or μ · w if that is none.
/// </summary>
internal sealed record JointScheme(string Name, bool FallsBack, double Epsilon, double Mu) : ArrivalScheme(Name, FallsBack)
{
    private static readonly SchemeOption EpsilonOption = SchemeOption.Number(
        "epsilon",
        0.1,
        0.001,
        1,
        "ε: the weight of the backup's cost against the working path's"
    );

    private static readonly SchemeOption MuOption = SchemeOption.Number(
        "mu",
        0.2,
        0,
        1,
        "μ: the share of its bandwidth that a backup pays for a link on which it adds no spare capacity"
    );

    public static SchemeEntry Kodialam { get; } =
        new(
            "kodialam",
            "The loop-free pair of paths that adds least working and spare capacity",
            "Kodialam and Lakshman, as in Li and Yeung, II",
            options => new JointScheme("kodialam", FallsBackIn(options), Epsilon: 1, Mu: 0),
            Fallback
        );

    public static SchemeEntry Xiong { get; } =
        new(
            "xiong",
            "As kodialam, but the backup weighs less and none of its links is free",
            "Xiong, Xu and Qiao, as in Li and Yeung, II",
            options => new JointScheme("xiong", FallsBackIn(options), options.Number(EpsilonOption), options.Number(MuOption)),
            EpsilonOption,
            MuOption,
            Fallback
        );

    /// <summary>Finds the optimal pair's working path, and perhaps its backup too; null where no protected pair exists.</summary>
    public Func<JointScheme, NetworkState, Tunnel, (Route Working, Route? Backup)?> Solver { get; init; } = PairSearch.Solve;

    /// <summary>The backup that a solver gave with a working path. Among equally cheap ones, its choice stands.</summary>
    private ConditionalWeakTable<Route, Route> Partners { get; } = [];

    public long VirtualCost(Tunnel tunnel) => (long)(Mu * tunnel.BackupBandwidth);

    /// <summary>
    /// The objective, in bit/s, for a working path with its best backup; infinite where it cannot be protected.
    /// </summary>
    public double Objective(NetworkState state, Tunnel tunnel, Route working)
    {
        var request = BackupRequest.For(state.Failures, tunnel, working);

        // Where both paths must cross a bridge, the backup has only the room that the working path leaves.
        state.AddWorking(working, tunnel.Bandwidth);
        var backupCost = request.Failures.Length == 0 ? 0 : CheapestBackup(state, request, VirtualCost(tunnel)).Cost;
        state.RemoveWorking(working, tunnel.Bandwidth);
        return request.Trapped > 0 ? double.PositiveInfinity : ((double)tunnel.Bandwidth * working.Hops) + (Epsilon * backupCost);
    }

    public static (Route? Backup, double Cost) CheapestBackup(NetworkState state, BackupRequest request, long virtualCost)
    {
        var costs = state.AddedSpare(request);
        costs.Replace(0, virtualCost);
        var backup = state.Search.Cheapest(request.Tunnel, costs);
        return (backup, backup is null ? double.PositiveInfinity : PathSearch.Cost(backup.Arcs.AsSpan(), costs));
    }

    protected override Route? ChooseWorking(NetworkState state, Tunnel tunnel)
    {
        var shortest = WorkingPaths.Shortest(state, tunnel);
        if (shortest is null || !tunnel.Protected || Solver(this, state, tunnel) is not var (working, backup))
        {
            return shortest;
        }

        if (backup is not null)
        {
            Partners.AddOrUpdate(working, backup);
        }

        return working;
    }

    protected override Route? ChooseBackup(NetworkState state, BackupRequest request) =>
        Partners.TryGetValue(request.Working, out var solved)
        && PathSearch.Cost(solved.Arcs.AsSpan(), state.AddedSpare(request)) != PathSearch.Forbidden
            ? solved
            : CheapestBackup(state, request, VirtualCost(request.Tunnel)).Backup;
}
