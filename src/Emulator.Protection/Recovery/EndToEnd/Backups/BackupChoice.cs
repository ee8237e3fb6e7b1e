namespace Emulator.Protection.Recovery.EndToEnd.Backups;

/// <summary>How good a choice of backups is: first the fewest flows without one, then the least cost.</summary>
internal readonly record struct Score(int Missing, double Cost)
{
    public bool Beats(Score other) => Missing != other.Missing ? Missing < other.Missing : Cost < other.Cost;
}

/// <summary>Liu's Q: the arcs of each flow's backup, or none.</summary>
internal sealed record BackupChoice(BackupProblem Problem, int[][] Paths, Score Score)
{
    public SearchReport? Report { get; init; }

    public BackupChoice OrBetter(BackupChoice other) => other.Score.Beats(Score) ? other : this;

    public Plan ToPlan() => Problem.ToPlan(Paths) with { Search = Report };
}
