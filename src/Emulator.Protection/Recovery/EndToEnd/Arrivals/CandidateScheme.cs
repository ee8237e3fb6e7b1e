using Emulator.Model;
using Emulator.Protection.Diagnosing;
using Emulator.Protection.Paths;

namespace Emulator.Protection.Recovery.EndToEnd.Arrivals;

/// <summary>
/// What Lo and Chuang's selections share: both paths come from provisioned sets. Their BDM is G, and a backup's reservation cost
/// (BCRC) is the spare capacity that it adds, with every c_i one as in their experiments.
/// </summary>
internal abstract record CandidateScheme : ArrivalScheme
{
    protected CandidateScheme(string name, SchemeOptions options, Adjustment adjustment)
        : base(name, FallsBackIn(options))
    {
        Sets = CandidateSets.From(options);
        Adjustment = adjustment;
        DrawsWorking = options.Word(WorkingChoice) == "random";
    }

    public static SchemeOption WorkingChoice { get; } =
        SchemeOption.Choice("working-path", ["random", "shortest"], "Which of the candidate working paths a request takes");

    public CandidateSets Sets { get; }

    public Adjustment Adjustment { get; }

    public override PathRules PathRules =>
        FallsBack
            ? BackupRules.EndToEnd
            : BackupRules.EndToEnd with
            {
                Limit = "keeps to its candidate paths (options extra-hops, set-size and fallback)",
                Candidates = Sets.List,
            };

    public override bool Reoptimises => Adjustment.Iterations > 0;

    public override int MostPasses => Adjustment.Iterations;

    protected static SchemeOption[] SetOptions => [CandidateSets.ExtraHops, CandidateSets.Most, Fallback];

    private bool DrawsWorking { get; }

    public override Route? Improve(NetworkState state, BackupRequest request, Route current, long minimumGain) =>
        Adjustment.IsDue(state)
            ? Adjustment.Replacement(state, request, current, Sets.Backups(state.Failures, request), minimumGain)
            : null;

    /// <summary>The first candidate, in random order, that has room and a backup with room; failing that, room alone.</summary>
    protected override Route? ChooseWorking(NetworkState state, Tunnel tunnel)
    {
        var candidates = WithRoom(state, tunnel);
        if (DrawsWorking)
        {
            Dice(tunnel, throwNumber: 0).Shuffle(candidates);
        }

        return Array.Find(candidates, working =>
            !tunnel.Protected || IsProtectable(BackupRequest.For(state.Failures, tunnel, working))
        ) ?? candidates.FirstOrDefault();

        bool IsProtectable(BackupRequest request) =>
            request.Trapped == 0 && (request.Failures.Length == 0 || Cheapest(state, request).Backup is not null);
    }

    protected override Route? ChooseBackup(NetworkState state, BackupRequest request) => Cheapest(state, request).Backup;

    protected Route[] WithRoom(NetworkState state, Tunnel tunnel) =>
        Array.FindAll(Sets.Working(state.Failures, tunnel.From, tunnel.To), route =>
            route.Arcs.All(arc => state.Residual(arc) >= tunnel.Bandwidth) && state.Network.Admits(tunnel, route)
        );

    /// <summary>The candidate with the least BCRC, and of those the shortest.</summary>
    protected (Route? Backup, long Cost) Cheapest(NetworkState state, BackupRequest request)
    {
        var added = state.AddedSpare(request);
        (Route? Backup, long Cost) best = (null, PathSearch.Forbidden);
        foreach (var candidate in Sets.Backups(state.Failures, request))
        {
            if (PathSearch.Cost(candidate.Arcs.AsSpan(), added) is var cost && cost < best.Cost)
            {
                best = (candidate, cost);
            }
        }

        return best;
    }

    /// <summary>
    /// A tunnel throws the same each time that it is looked at, so that a head-end does not move it for nothing.
    /// </summary>
    protected Random Dice(Tunnel tunnel, int throwNumber)
    {
        // FNV-1a, since a string's own hash code differs from process to process.
        var hash = tunnel
            .Name.Select(c => (int)c)
            .Prepend(throwNumber)
            .Prepend(Seed)
            .Aggregate(2166136261, (sum, next) => (sum ^ (uint)next) * 16777619);
        return new Random((int)((hash ^ (hash >> 15)) & int.MaxValue));
    }
}
