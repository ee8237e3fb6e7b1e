using Emulator.Router.Runtime;
using Emulator.Wire;

namespace Emulator.Router.HeadEnd;

/// <summary>
/// What a tunnel has learnt from being refused: which arcs to go round, and how long to wait before the next try.
/// </summary>
internal sealed class Retries(RouterContext router)
{
    /// <summary>After this many refusals in a row the tunnel counts as blocked, although it goes on trying.</summary>
    private const int Persistent = 6;
    private const int MostDoublings = 9;

    /// <summary>By then flooding shows why the arc refused, or the reason has passed.</summary>
    private static readonly TimeSpan Memory = TimeSpan.FromSeconds(1);

    private readonly Dictionary<Ipv4, TimeSpan> avoided = [];
    private int refusals;

    public TimeSpan NotBefore { get; private set; }

    public bool IsBlocked => refusals >= Persistent;

    /// <summary>When the first of the avoided arcs may be tried again.</summary>
    public TimeSpan? NextPardon => avoided.Count == 0 ? null : avoided.Values.Min();

    public void Refused(Ipv4? where)
    {
        var wait = router.Settings.Signalling.RetryInterval * (1 << Math.Min(refusals++, MostDoublings));
        NotBefore = router.Now + router.Jitter(wait, 0.5, 1.5);
        Avoid(where);
    }

    public void Avoid(Ipv4? where)
    {
        if (where is { } address)
        {
            avoided[address] = (NotBefore > router.Now ? NotBefore : router.Now) + Memory;
        }
    }

    /// <summary>The sending addresses of the arcs to go round.</summary>
    public IReadOnlyCollection<Ipv4> Avoided()
    {
        foreach (var (address, _) in avoided.Where(entry => entry.Value <= router.Now))
        {
            avoided.Remove(address);
        }

        return avoided.Keys;
    }

    public void Reset()
    {
        (refusals, NotBefore) = (0, TimeSpan.Zero);
        avoided.Clear();
    }
}
