using Emulator.Protection.Recovery.Segments;
using Emulator.Router.Recovery.Segments.Domains;
using Emulator.Router.Runtime;
using Emulator.Router.TrafficEngineering;

namespace Emulator.Router.Recovery.Segments;

/// <summary>
/// Keeps an <see cref="EdgeView"/> current, building it only when somebody routes, and says when a change is over.
/// </summary>
internal sealed class EdgeDatabase
{
    /// <summary>In flooding intervals: a change comes as a wave of links, then of intra-paths, then of groups.</summary>
    private const int Quiet = 4;

    private static readonly TimeSpan LongestHold = TimeSpan.FromSeconds(1);

    private readonly RouterContext router;
    private readonly TeDatabase database;
    private readonly Overlay? overlay;
    private readonly Aliases? aliases;
    private readonly Alarm quiet;
    private readonly Alarm overdue;
    private EdgeView? view;
    private bool isLoaded;

    public EdgeDatabase(RouterContext router, SegmentRules rules, TeDatabase database, Overlay? overlay, Aliases? aliases)
    {
        this.router = router;
        Rules = rules;
        this.database = database;
        this.overlay = overlay;
        this.aliases = aliases;
        quiet = router.Timers.Create(Announce);
        overdue = router.Timers.Create(Announce);
        database.TopologyChanged += ShapeChanged;
        database.BookingsChanged += Unload;
        overlay?.ShapeChanged += ShapeChanged;
        overlay?.BookingsChanged += Unload;
    }

    public event Action? TopologySettled;

    public SegmentRules Rules { get; }

    public bool IsChanging => quiet.IsSet;

    /// <summary>How long flooding takes to tell of a change.</summary>
    public TimeSpan Hold => Quiet * router.Settings.Flooding.MinInterval;

    /// <summary>The edges, with whatever bookings they last had.</summary>
    public EdgeView Shape => view ??= new EdgeView(router, database, overlay, aliases);

    /// <summary>The edges with the flooded bookings, and with what this router has planned on them since.</summary>
    public EdgeView Loaded()
    {
        if (!isLoaded)
        {
            Shape.Load();
            isLoaded = true;
        }

        return Shape;
    }

    private void ShapeChanged()
    {
        view = null;
        isLoaded = false;
        quiet.Set(Hold);
        overdue.Within(LongestHold);
    }

    private void Unload() => isLoaded = false;

    private void Announce()
    {
        quiet.Cancel();
        overdue.Cancel();
        TopologySettled?.Invoke();
    }
}
