using Emulator.Router.Runtime;
using Emulator.Wire;

namespace Emulator.Router.Lsps;

/// <summary>
/// What an ingress has learnt from losing LSPs: how long to wait before it signals again, and which arcs to go round.
/// </summary>
internal sealed class BackOff(RouterContext router)
{
    /// <summary>After this many refusals in a row the LSP counts as blocked, although it is still retried.</summary>
    private const int RefusalsUntilBlocked = 6;
    private const int MostDoublings = 9;

    /// <summary>By the end of this time, flooding shows why the arc refused or the reason has passed.</summary>
    private static readonly TimeSpan AvoidFor = TimeSpan.FromSeconds(1);

    private readonly Dictionary<Ipv4, TimeSpan> avoidedUntil = [];
    private int refusals;
    private bool wasShortOfRoom;

    public TimeSpan NotBefore { get; private set; }

    public bool IsBlocked => refusals >= RefusalsUntilBlocked;

    /// <summary>When the first of the avoided arcs may be tried again; null if none is avoided.</summary>
    public TimeSpan? AvoidanceEnds => Avoided().Count == 0 ? null : avoidedUntil.Values.Min();

    /// <summary>
    /// Doubles the wait, and goes round one of the suspected arcs. Where it is not known which of them is at fault, the same
    /// path gets a second try, because a message may only have been lost.
    /// </summary>
    /// <returns>The arc that is avoided from now on, if any.</returns>
    public Ipv4? Refused(Ipv4[] suspects)
    {
        Ipv4? blamed =
            suspects.Length == 1 ? suspects[0]
            : suspects.Length > 1 && refusals > 0 ? suspects[router.Random.Next(suspects.Length)]
            : null;
        var wait = router.Settings.Signalling.RetryInterval * (1 << Math.Min(refusals++, MostDoublings));
        NotBefore = router.Now + router.Jitter(wait, 0.5, 1.5);

        // Arcs that refused earlier stay avoided too, or two of them would be tried in turn for ever.
        Avoided().ToList().ForEach(earlier => Avoid(earlier));
        Avoid(blamed);
        return blamed;
    }

    public void Avoid(Ipv4? where)
    {
        if (where is { } address)
        {
            avoidedUntil[address] = (NotBefore > router.Now ? NotBefore : router.Now) + AvoidFor;
        }
    }

    /// <summary>The arcs to go round, each by the address that it leaves from.</summary>
    public IReadOnlyCollection<Ipv4> Avoided()
    {
        foreach (var (address, _) in avoidedUntil.Where(entry => entry.Value <= router.Now))
        {
            avoidedUntil.Remove(address);
        }

        return avoidedUntil.Keys;
    }

    /// <summary>For an LSP that has only one path: the wait ends once flooding shows room where it had shown none.</summary>
    public void FloodingShows(bool hasRoom)
    {
        if (hasRoom && wasShortOfRoom)
        {
            Reset();
        }

        wasShortOfRoom = !hasRoom;
    }

    public void Reset()
    {
        refusals = 0;
        NotBefore = TimeSpan.Zero;
        avoidedUntil.Clear();
    }
}
