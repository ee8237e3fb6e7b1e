using Emulator.Router.Configuration;
using Emulator.Router.Runtime;

namespace Emulator.Router.Lsps;

/// <summary>
/// Something that decides which LSPs should exist: a tunnel, or a backup at a hop. The <see cref="ReviewQueue"/> calls
/// <see cref="Review"/> when that is requested, when the topology has changed, and when capacity may have been freed.
/// </summary>
internal abstract class Reviewable
{
    private readonly ReviewQueue queue;
    private readonly RouterContext router;

    protected Reviewable(RouterContext router, ReviewQueue queue)
    {
        this.router = router;
        this.queue = queue;
        BackOff = new BackOff(router);
    }

    /// <summary>Names it in a sentence, as in "tunnel video".</summary>
    public abstract string Subject { get; }

    /// <summary>Of those that are due together, the lowest number goes first.</summary>
    public abstract int Priority { get; }

    /// <summary>Whether a review searches for paths, and so costs the processor a computation.</summary>
    public virtual bool ComputesPaths => true;

    public BackOff BackOff { get; }

    /// <summary>Whether the last review found too little capacity, so that it should be repeated when bookings change.</summary>
    public bool LacksRoom
    {
        get;
        set
        {
            field = value;
            queue.WatchBookings(this, value || Reoptimises);
        }
    }

    /// <summary>Whether a change of bookings can make a better path for it, although it has one.</summary>
    public virtual bool Reoptimises => false;

    /// <summary>The moves that it could have done without, since the network was last calm.</summary>
    public int OptionalMoves { get; set; }

    public virtual TimeSpan NotBefore => BackOff.NotBefore;

    /// <summary>Whether it waits for a Resv. The outcome of that, whichever it is, requests the next review.</summary>
    public virtual bool IsSignalling => false;

    /// <summary>Whether a change is under way that a review must not interrupt.</summary>
    public virtual bool IsBusy => false;

    /// <summary>Whether any change is under way, so that the router is not at rest.</summary>
    public abstract bool IsChanging { get; }

    /// <summary>Whether it is refused again and again. A router counts as at rest in spite of such retries.</summary>
    public virtual bool IsBlocked => BackOff.IsBlocked;

    public void RequestReview(TimeSpan at = default) => queue.Request(this, at);

    /// <summary>If the moment is still to come, another review is requested for then.</summary>
    public bool HasPassed(TimeSpan moment)
    {
        if (moment > router.Now)
        {
            RequestReview(moment);
        }

        return moment <= router.Now;
    }

    public abstract void Review();

    /// <summary>A link has just entered or left the TE database. More such changes may follow.</summary>
    public virtual void LinksChanged()
    {
        if (router.Settings.Signalling.Notification == Notification.Flooding)
        {
            CheckLinks();
        }
    }

    /// <summary>Gives up the LSPs that have lost a link from the TE database. Flooding is the notification of last resort.</summary>
    public virtual void CheckLinks() { }

    /// <summary>The LSAs of a change of topology have had time to arrive.</summary>
    public virtual void TopologySettled() => RequestReview();

    /// <summary>Bookings have changed, and it lacks room or re-optimises.</summary>
    public virtual void BookingsChanged() => RequestReview();
}
