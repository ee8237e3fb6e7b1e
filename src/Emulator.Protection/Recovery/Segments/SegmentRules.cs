namespace Emulator.Protection.Recovery.Segments;

/// <summary>What the segments of a tunnel must be like.</summary>
internal sealed record SegmentRules
{
    public static SchemeOption WorkingLimit { get; } =
        SchemeOption.Whole("working-limit", 5, 0, 255, "Most links in a working segment (l^W); 0 for no limit");

    public static SchemeOption BackupLimit { get; } =
        SchemeOption.Whole("backup-limit", 0, 0, 255, "Most links in a backup segment (l^B); 0 for no limit");

    public static SchemeOption Limits { get; } =
        SchemeOption.Choice(
            "limits",
            ["soft", "hard"],
            "Whether a failure that no segment within the limits covers gets a longer one"
        );

    public static SchemeOption Protect { get; } =
        SchemeOption.Choice("protect", ["segments", "path"], "Overlapping segments, or one backup from end to end");

    public static SchemeOption Sharing { get; } =
        SchemeOption.Choice("sharing", ["shared", "none"], "Whether backup segments share spare capacity");

    public static SchemeOption[] Options { get; } = [WorkingLimit, BackupLimit, Limits, Protect, Sharing];

    public int LongestWorking { get; init; } = EdgeGraph.AnyLength;

    public int LongestBackup { get; init; } = EdgeGraph.AnyLength;

    public bool HardLimits { get; init; }

    public bool EndToEnd { get; init; }

    public bool Shared { get; init; } = true;

    /// <summary>Whether routers may fail, which is what makes neighbouring segments overlap.</summary>
    public bool CoversRouters { get; init; } = true;

    public static SegmentRules From(SchemeOptions options) =>
        new()
        {
            LongestWorking = options.Whole(WorkingLimit) is > 0 and var working ? working : EdgeGraph.AnyLength,
            LongestBackup = options.Whole(BackupLimit) is > 0 and var backup ? backup : EdgeGraph.AnyLength,
            HardLimits = options.Word(Limits) == "hard",
            EndToEnd = options.Word(Protect) == "path",
            Shared = options.Word(Sharing) == "shared",
        };
}
