using Emulator.Model;
using Emulator.Protection.Paths;
using Emulator.Protection.Recovery.EndToEnd.TwoStep;

namespace Emulator.Protection.Recovery.EndToEnd.Schemes;

/// <summary>
/// Two-step routing with the composite shortest widest backup: an arc is shorter the more of its width is shared.
/// </summary>
internal sealed record Scw(bool FallsBack, double Delta) : TwoStepScheme(Entry.Name, FallsBack, Delta)
{
    /// <summary>What distances are scaled to, so that the path search can add them as whole numbers.</summary>
    private const long LongestArc = 1L << 32;

    private static readonly SchemeOption Share = DeltaOption(1);

    public static SchemeEntry Entry { get; } =
        new(
            "scw",
            "As sbw, but among the widest backups the one that shares most",
            "Li and Yeung, IV-E",
            options => new Scw(FallsBackIn(options), options.Number(Share)),
            Share,
            Fallback
        );

    protected override void SetLengths(NetworkState state, Span<long> arcs)
    {
        // An unlimited arc counts as the roomiest limited one. At its own size it would round every other distance to zero.
        var roomiest = Units.Mega;
        var longest = double.Epsilon;
        foreach (var capacity in state.Capacity)
        {
            roomiest = capacity <= Units.MostBandwidth ? Math.Max(roomiest, capacity) : roomiest;
        }

        for (var arc = 0; arc < arcs.Length; arc++)
        {
            longest = arcs[arc] == PathSearch.Forbidden ? longest : Math.Max(longest, Distance(arc, arcs[arc]));
        }

        for (var arc = 0; arc < arcs.Length; arc++)
        {
            if (arcs[arc] != PathSearch.Forbidden)
            {
                arcs[arc] = (long)(Distance(arc, arcs[arc]) / longest * LongestArc);
            }
        }

        // D_l of equation (4), with the Mbit/s as the paper's unit.
        double Distance(int arc, long shared) =>
            Units.Megabits(Math.Min(state.Residual(arc), roomiest)) / (1 + Units.Megabits(shared));
    }
}
