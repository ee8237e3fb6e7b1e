using Emulator.Router.Configuration;

namespace Emulator.Router.Runtime;

/// <summary>The intervals that grow with the network, unless the user has set them.</summary>
internal sealed class Pacing(RouterSettings settings)
{
    private static readonly TimeSpan ShortestPass = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan LongestPass = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan PassPerRouter = TimeSpan.FromMilliseconds(40);
    private static readonly TimeSpan ShortestFmtInterval = TimeSpan.FromSeconds(2);

    /// <summary>How many router LSAs the database holds.</summary>
    public int Routers { get; set; }

    /// <summary>
    /// Between a head-end's passes. Head-ends take turns only by chance, so the more there are, the longer each waits, until
    /// it is the hold on rows and no longer the signalling that makes a view stale.
    /// </summary>
    public TimeSpan Reoptimise => settings.Protection.ReoptimiseInterval
        ?? TimeSpan.FromTicks(Math.Clamp(PassPerRouter.Ticks * Routers, ShortestPass.Ticks, LongestPass.Ticks));

    /// <summary>The longest hold between two floods of a router's bandwidths and G rows. Few head-ends act within it.</summary>
    public TimeSpan Rows => Max(settings.Flooding.MinInterval, settings.Flooding.MaxInterval ?? (Reoptimise / 8));

    /// <summary>How long its FMTs must be unchanged before it floods them, while G rows say all that head-ends need.</summary>
    public TimeSpan Fmts => settings.Flooding.FmtInterval ?? Max(ShortestFmtInterval, 2 * Reoptimise);

    private static TimeSpan Max(TimeSpan a, TimeSpan b) => a > b ? a : b;
}
