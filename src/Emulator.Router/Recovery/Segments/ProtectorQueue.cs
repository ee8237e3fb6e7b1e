using Emulator.Router.HeadEnd;
using Emulator.Router.Runtime;

namespace Emulator.Router.Recovery.Segments;

/// <summary>
/// Decides when this router's <see cref="Protector"/>s choose. They take turns, with pauses in which flooding brings in what
/// other
/// routers have chosen: backups that are all chosen on the same stale rows share only by luck.
/// </summary>
internal sealed class ProtectorQueue
{
    /// <summary>A backlog is cleared in about this many turns, however long it is.</summary>
    private const int Turns = 12;

    private static readonly TimeSpan WantingInterval = TimeSpan.FromSeconds(1);

    private readonly RouterContext router;
    private readonly EdgeDatabase edges;
    private readonly List<Protector> all = [];
    private readonly OrderedDictionary<Protector, TimeSpan> due = [];
    private readonly Alarm work;
    private readonly Alarm roomChanged;
    private int perTurn;

    public ProtectorQueue(RouterContext router, EdgeDatabase edges)
    {
        (this.router, this.edges) = (router, edges);
        work = router.Timers.Create(Work);
        roomChanged = router.Timers.Create(() =>
            all.Where(each => each.Wanting).ToList().ForEach(each => Request(each, TimeSpan.Zero))
        );
        edges.TopologySettled += () => all.Where(each => each.Retries.IsBlocked).ToList().ForEach(each => each.Retries.Reset());
        edges.TopologySettled += () =>
            all.Where(each => each.IsWorthReview()).ToList().ForEach(each => Request(each, TimeSpan.Zero));
        edges.BookingsChanged += () =>
        {
            if (!roomChanged.IsSet && all.Exists(each => each is { Wanting: true, Retries.IsBlocked: false }))
            {
                roomChanged.Set(router.Jitter(WantingInterval, 0.5, 1.5));
            }
        };
    }

    public IEnumerable<Protector> All => all;

    public string? Unsettled() =>
        due.Keys.FirstOrDefault(each => !each.Retries.IsBlocked) is { } waiting
            ? $"has yet to choose the segments of tunnel {waiting.Lsp.Tunnel}"
        : roomChanged.IsSet ? "is looking for room for backups"
        : null;

    public void Add(Protector protector) => all.Add(protector);

    public void Remove(Protector protector)
    {
        all.Remove(protector);
        due.Remove(protector);
    }

    public void Request(Protector protector, TimeSpan after)
    {
        var at = new[] { router.Now + after, protector.Retries.NotBefore }.Max();
        due[protector] = due.TryGetValue(protector, out var earlier) && earlier < at ? earlier : at;
        perTurn = Math.Max(perTurn, 1 + (due.Count / Turns));
        if (!work.IsSet || due.Count == 1 || due.Values.Count(time => time <= at) == 1)
        {
            work.Within(at - router.Now + router.Jitter(edges.Hold, 0, 1));
        }
    }

    private void Work()
    {
        foreach (var protector in due.Where(entry => entry.Value <= router.Now).Take(perTurn).Select(entry => entry.Key).ToList())
        {
            due.Remove(protector);
            protector.Review();
            if (protector.Wanting && protector.Retries.NextPardon is { } pardon)
            {
                due[protector] = pardon;
            }
        }

        if (due.Count == 0)
        {
            perTurn = 0;
            return;
        }

        work.Set(new[] { due.Values.Min() - router.Now, router.Jitter(edges.Hold, 1, 3) }.Max());
    }
}
