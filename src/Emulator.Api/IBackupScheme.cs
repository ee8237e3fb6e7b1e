namespace Mplsemu;

/// <summary>
/// A way to choose shared backups. The planner calls it with the true state, and a head-end with what flooding has told it.
/// Calls may come from several threads, and a run repeats exactly only if the answer follows from the question alone.
/// </summary>
public interface IBackupScheme
{
    /// <summary>Its name in results.</summary>
    string Name { get; }

    /// <summary>Some of <see cref="BackupQuestion.Usable"/>, from the head-end to the tail; or null for no backup.</summary>
    IReadOnlyList<ArcState>? Choose(BackupQuestion question);
}

/// <summary>One direction of a link, as whoever asks believes it to be. Bandwidth is in bit/s.</summary>
public sealed class ArcState
{
    internal ArcState(int index, string link, string from, string to)
    {
        Index = index;
        Link = link;
        From = from;
        To = to;
    }

    /// <summary>The link's name.</summary>
    public string Link { get; }

    /// <summary>The router that it leaves.</summary>
    public string From { get; }

    /// <summary>The router that it reaches.</summary>
    public string To { get; }

    /// <summary>The link's metric.</summary>
    public int Metric { get; internal init; }

    /// <summary>Null when it is unlimited.</summary>
    public long? Capacity { get; internal init; }

    /// <summary>What working paths have booked.</summary>
    public long Working { get; internal init; }

    /// <summary>What backups have reserved: the maximum of its row of G.</summary>
    public long Spare { get; internal init; }

    /// <summary>How much <see cref="Spare"/> would grow if this backup took it. Zero means that it can share.</summary>
    public long AddedSpare { get; internal init; }

    internal int Index { get; }
}
