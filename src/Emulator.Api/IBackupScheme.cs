namespace Mplsemu;

/// <summary>
/// A way to choose shared backups. The planner calls it with the true state, and a head-end with what flooding has told it.
/// The planner asks this object, perhaps from several threads. Each router asks a copy of it that is made when the router
/// boots, so what one remembers in its fields reaches no other. Static fields, delegates and disposable objects are not
/// copied: use them to observe, and not to decide.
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
