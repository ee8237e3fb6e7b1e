using Emulator.Model;

namespace Emulator.Experiments.Running;

/// <summary>Waits until the routers have come to rest, and what they believe of their links is true.</summary>
internal static class Settling
{
    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(50);

    /// <summary>Null once the network is at rest; after the lab's timeout, a sentence that says what is still moving.</summary>
    public static string? Settle(this LabSession session)
    {
        var lab = session.Lab;
        var network = session.Network;

        // Long enough for a message that nobody waits for to cross a link and cause something.
        var calm = Poll + (2 * Enumerable.Range(0, lab.Network.ArcCount).Max(lab.Network.DelayOf));
        var deadline = network.Now + lab.SettleTimeout;
        for (var calmSince = network.Now; ; )
        {
            session.RunUntil(network.Now + Poll);
            if (Moving(session).Any())
            {
                calmSince = network.Now;
                if (network.Now >= deadline)
                {
                    var moving = Moving(session).ToList();
                    return $"The network did not settle within {Units.Time(lab.SettleTimeout)}: {string.Join("; ", moving.Take(5))}"
                        + (moving.Count > 5 ? $"; and {moving.Count - 5} more." : ".");
                }
            }
            else if (network.Now - calmSince > calm)
            {
                return null;
            }
        }
    }

    public static bool IsAtRest(this LabSession session) => !Moving(session).Any();

    private static IEnumerable<string> Moving(LabSession session)
    {
        var network = session.Lab.Network;
        foreach (
            var (router, node) in network
                .Routers.Index()
                .Where(entry => !session.Faults.IsDown(entry.Index) && !session.Network.IsForeign(entry.Index))
        )
        {
            if (session.Network.Status(router) is not { } status)
            {
                yield return $"{node.Name} does not answer";
                continue;
            }

            for (var port = 0; port < network.Leaving(router).Length; port++)
            {
                var arc = network.Leaving(router)[port];
                var isWhole = session.Faults.IsWhole(Arc.Link(arc));
                if (status.Adjacent[port] != isWhole || (isWhole && !status.Watched[port]))
                {
                    var lack =
                        !isWhole ? "has not noticed the failure of"
                        : status.Adjacent[port] ? "has no BFD on"
                        : "has no adjacency on";
                    yield return $"{node.Name} {lack} link {network.LinkOf(arc).Name}";
                }
            }

            if (status.Unsettled is not null)
            {
                yield return $"{node.Name} {status.Unsettled}";
            }
        }
    }
}
