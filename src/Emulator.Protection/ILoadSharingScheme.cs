using Emulator.Model;

namespace Emulator.Protection;

/// <summary>A scheme that spreads a tunnel over several paths.</summary>
internal interface ILoadSharingScheme : IScheme
{
    /// <summary>A tunnel's paths with splits that were chosen elsewhere, and the failures that call for each.</summary>
    LoadSharing Following(FailureSet failures, Tunnel tunnel, IReadOnlyList<Route> paths, ISplitSource splits);
}

/// <summary>Splits that were chosen beforehand, as in a stored plan.</summary>
internal interface ISplitSource
{
    /// <summary>Whether failures that take down the same paths may have different splits.</summary>
    bool IsFailureSpecific { get; }

    /// <param name="pattern">Bit <c>i</c> is set when path <c>i</c> is down.</param>
    /// <param name="failure">One that causes the pattern; null where nothing has failed.</param>
    double[] Shares(int pattern, Failure? failure);
}
