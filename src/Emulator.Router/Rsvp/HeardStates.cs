using Emulator.Router.Runtime;
using Emulator.Wire.Rsvp;

namespace Emulator.Router.Rsvp;

/// <summary>
/// The soft state that one neighbour keeps alive here: its lifetimes (RFC 2205, 3.7) and its order (RFC 2961, 4.5).
/// </summary>
internal sealed class HeardStates
{
    /// <summary>(K + 0.5) x 1.5 refresh periods, for K = 3 lost refreshes.</summary>
    private const double PeriodsToLive = 5.25;

    private readonly RouterContext router;
    private readonly Action<StateKey> expired;
    private readonly Dictionary<StateKey, State> states = [];

    // One Resv can hold the state of several LSPs, which its identifier then refreshes together.
    private readonly Dictionary<(uint Epoch, uint Id), State[]> byId = [];
    private readonly Alarm expiry;

    public HeardStates(RouterContext router, Action<StateKey> expired)
    {
        this.router = router;
        this.expired = expired;
        expiry = router.Timers.Create(Expire);
    }

    public bool IsFull => states.Count >= router.Settings.Limits.StatesPerNeighbour;

    /// <summary>Whether a later message about this state has already arrived.</summary>
    public bool IsOutdated(StateKey key, MessageId? id) =>
        id is { } arrived
        && states.GetValueOrDefault(key)?.Id is { } known
        && known.Epoch == arrived.Epoch
        && (int)(arrived.Id - known.Id) < 0;

    public void Keep(StateKey key, RsvpMessage message)
    {
        Forget(key);
        var lifetime = (message.Refresh ?? router.Settings.Signalling.RefreshInterval) * PeriodsToLive;
        var state = states[key] = new State(message.MessageId, lifetime) { ExpiresAt = router.Now + lifetime };
        if (message.MessageId is { } id)
        {
            byId[(id.Epoch, id.Id)] = [.. byId.GetValueOrDefault((id.Epoch, id.Id), []), state];
        }

        expiry.Within(lifetime);
    }

    /// <summary>A summary refresh. Returns false for an identifier that names nothing here.</summary>
    public bool Refresh(uint epoch, uint id)
    {
        var named = byId.GetValueOrDefault((epoch, id), []);
        foreach (var state in named)
        {
            state.ExpiresAt = router.Now + state.Lifetime;
        }

        return named.Length > 0;
    }

    public void Forget(StateKey key)
    {
        if (
            states.Remove(key, out var state)
            && state.Id is { } id
            && byId.Remove((id.Epoch, id.Id), out var named)
            && named.Length > 1
        )
        {
            byId[(id.Epoch, id.Id)] = Array.FindAll(named, other => !ReferenceEquals(other, state));
        }
    }

    public void Close() => expiry.Cancel();

    private void Expire()
    {
        foreach (var (key, state) in states.ToList())
        {
            if (state.ExpiresAt > router.Now)
            {
                expiry.Within(state.ExpiresAt - router.Now);
            }
            else
            {
                Forget(key);
                expired(key);
            }
        }
    }

    private sealed record State(MessageId? Id, TimeSpan Lifetime)
    {
        public TimeSpan ExpiresAt { get; set; }
    }
}
