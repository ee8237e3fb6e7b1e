namespace Emulator.Router.Runtime;

/// <summary>A token bucket, kept as the time at which it will be full again.</summary>
internal sealed class RateLimit(RouterContext router, int perSecond, int burst)
{
    private readonly TimeSpan cost = TimeSpan.FromSeconds(1) / perSecond;
    private TimeSpan fullAt;

    /// <summary>Takes a token, or counts a drop.</summary>
    public bool Allows()
    {
        var after = (fullAt > router.Now ? fullAt : router.Now) + cost;
        if (after > router.Now + (cost * burst))
        {
            router.Counters.Drop(DropReason.RateLimited);
            return false;
        }

        fullAt = after;
        return true;
    }
}
