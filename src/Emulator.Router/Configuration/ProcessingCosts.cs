namespace Emulator.Router.Configuration;

internal enum ProcessingModel
{
    /// <summary>Any amount of work is done side by side.</summary>
    Ideal,

    /// <summary>The processor does one thing at a time, and so does the table.</summary>
    Queued,
}

internal enum TableKind
{
    /// <summary>Each LSP's entry names its own next hop.</summary>
    Flat,

    /// <summary>The LSPs of a bypass tunnel point to one entry, so that one write moves them all.</summary>
    Hierarchical,
}

/// <summary>What work costs one router in virtual time.</summary>
internal sealed record ProcessingCosts
{
    /// <summary>For a router on the real clock, whose work takes the time that it takes.</summary>
    public static ProcessingCosts None { get; } =
        new()
        {
            Control = TimeSpan.Zero,
            Switch = TimeSpan.Zero,
            Computation = TimeSpan.Zero,
        };

    public ProcessingModel Model { get; init; }

    /// <summary>For each control frame that it receives.</summary>
    public TimeSpan Control { get; init; } = TimeSpan.FromMicroseconds(50);

    /// <summary>To write one table entry, such as the one that moves a tunnel to its backup.</summary>
    public TimeSpan Switch { get; init; } = TimeSpan.FromMicroseconds(100);

    /// <summary>To compute the paths of one tunnel, or the IP routes.</summary>
    public TimeSpan Computation { get; init; } = TimeSpan.FromMicroseconds(200);

    /// <summary>How many control frames it holds, with the one that is being served.</summary>
    public int Queue { get; init; } = 1000;

    /// <summary>Whether the line cards answer BFD, so that it never waits for the processor.</summary>
    public bool BfdOffload { get; init; } = true;

    public TableKind Table { get; init; }
}
