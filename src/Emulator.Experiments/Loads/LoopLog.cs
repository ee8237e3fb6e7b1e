namespace Emulator.Experiments.Loads;

/// <summary>Routers whose tables sent traffic round in a circle.</summary>
/// <param name="Duration">For how long the traffic of any tunnel was led into it.</param>
internal sealed record ForwardingLoop(IReadOnlyList<int> Routers, IReadOnlyList<string> Tunnels, TimeSpan Duration);

/// <summary>Adds up forwarding loops over time. A loop belongs to the event after which it formed.</summary>
internal sealed class LoopLog
{
    private readonly List<Loop> all = [];
    private readonly List<Loop> open = [];

    /// <param name="loops">The routers of each loop that the tunnel's traffic enters from now on.</param>
    public void Set(string tunnel, IReadOnlyList<int[]> loops, int latestEvent, TimeSpan now)
    {
        foreach (var loop in open)
        {
            loop.CountUntil(now);
            loop.Inside.Remove(tunnel);
        }

        foreach (var routers in loops)
        {
            var loop = open.Find(each => each.Routers.SequenceEqual(routers)) ?? Open(routers, latestEvent, now);
            loop.Inside.Add(tunnel);
            loop.Caught.Add(tunnel);
        }

        open.RemoveAll(loop => loop.Inside.Count == 0);
    }

    public List<ForwardingLoop> Of(int eventIndex, TimeSpan now)
    {
        open.ForEach(loop => loop.CountUntil(now));
        return
        [
            .. all.Where(loop => loop.Event == eventIndex && loop.Duration > TimeSpan.Zero)
                .Select(loop => new ForwardingLoop(loop.Routers, [.. loop.Caught], loop.Duration)),
        ];
    }

    private Loop Open(int[] routers, int latestEvent, TimeSpan now)
    {
        var loop = all.Find(each => each.Event == latestEvent && each.Routers.SequenceEqual(routers));
        if (loop is null)
        {
            all.Add(loop = new Loop(routers, latestEvent));
        }

        loop.CountedUntil = now;
        open.Add(loop);
        return loop;
    }

    private sealed class Loop(int[] routers, int eventIndex)
    {
        public int[] Routers => routers;

        public int Event => eventIndex;

        /// <summary>The tunnels that enter it now.</summary>
        public HashSet<string> Inside { get; } = [];

        /// <summary>The tunnels that ever did.</summary>
        public SortedSet<string> Caught { get; } = new(StringComparer.Ordinal);

        public TimeSpan Duration { get; private set; }

        public TimeSpan CountedUntil { get; set; }

        public void CountUntil(TimeSpan now)
        {
            Duration += now - CountedUntil;
            CountedUntil = now;
        }
    }
}
