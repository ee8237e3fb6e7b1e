using Emulator.Model;

namespace Emulator.Protection.Paths;

internal static class Connectivity
{
    /// <summary>Whether an LSP could still join two routers when the given links are gone.</summary>
    public static bool Joins(this Network network, int from, int to, IEnumerable<int> without) =>
        Reaches(network, from, to, without, arc => network.LinkOf(arc).Te);

    /// <summary>The same for IP routes, which also use the links without traffic engineering.</summary>
    public static bool JoinsByIp(this Network network, int from, int to, IEnumerable<int> without) =>
        Reaches(network, from, to, without, _ => true);

    private static bool Reaches(Network network, int from, int to, IEnumerable<int> without, Func<int, bool> mayUse)
    {
        var gone = new bool[network.Links.Count];
        foreach (var link in without)
        {
            gone[link] = true;
        }

        var seen = new bool[network.Routers.Count];
        var pending = new Stack<int>([from]);
        seen[from] = true;
        while (!seen[to] && pending.TryPop(out var router))
        {
            foreach (var arc in network.Leaving(router))
            {
                if (!gone[Arc.Link(arc)] && !seen[network.To(arc)] && mayUse(arc))
                {
                    seen[network.To(arc)] = true;
                    pending.Push(network.To(arc));
                }
            }
        }

        return seen[to];
    }
}
