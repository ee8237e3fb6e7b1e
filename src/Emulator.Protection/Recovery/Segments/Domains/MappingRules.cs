namespace Emulator.Protection.Recovery.Segments.Domains;

/// <summary>
/// How many intra-paths a mapping selects, and when it is refreshed. The defaults are those of Truong's section 6.
/// </summary>
/// <param name="Paths">n^W.</param>
/// <param name="BackupPaths">n^B; zero when backups use the working paths' set.</param>
/// <param name="Candidates">n^CAN.</param>
/// <param name="Threshold">ε^res in bit/s; zero for the largest request seen, the most that section 3.4 calls for.</param>
internal sealed record MappingRules(int Paths = 2, int BackupPaths = 0, int Candidates = 4, long Threshold = 0)
{
    private static readonly SchemeOption PathsOption = SchemeOption.Whole(
        "intra-paths",
        2,
        1,
        8,
        "Intra-paths for each pair of border routers (n^W)"
    );

    private static readonly SchemeOption BackupPathsOption = SchemeOption.Whole(
        "backup-intra-paths",
        0,
        0,
        8,
        "Intra-paths selected apart for backups (n^B); 0 for one common set"
    );

    private static readonly SchemeOption CandidatesOption = SchemeOption.Whole(
        "candidates",
        4,
        1,
        64,
        "Shortest intra-paths that the greedy mapping chooses among (n^CAN)"
    );

    private static readonly SchemeOption ThresholdOption = SchemeOption.Number(
        "refresh-at",
        0,
        0,
        1e9,
        "Mbit/s left on an intra-path at which its domain is mapped anew; 0 for the largest request"
    );

    public static SchemeOption[] Options { get; } = [PathsOption, BackupPathsOption, CandidatesOption, ThresholdOption];

    public static MappingRules From(SchemeOptions options) =>
        new(
            options.Whole(PathsOption),
            options.Whole(BackupPathsOption),
            options.Whole(CandidatesOption),
            (long)(options.Number(ThresholdOption) * 1e6)
        );
}
