using Emulator.Router.Runtime;
using Emulator.Wire;

namespace Emulator.Router.Ospf;

/// <summary>One setting on which two routers disagree.</summary>
/// <param name="Cause">The same in words.</param>
internal readonly record struct Difference(string Setting, int Ours, int Theirs, string Cause)
{
    /// <summary>None if the two values are equal.</summary>
    public static IEnumerable<Difference> Of(string setting, long ours, long theirs, Func<long, string>? spell = null) =>
        ours == theirs
            ? []
            :
            [
                new(
                    setting,
                    (int)ours,
                    (int)theirs,
                    $"{setting} is {spell?.Invoke(ours) ?? $"{ours}"} here and {spell?.Invoke(theirs) ?? $"{theirs}"} there"
                ),
            ];
}

/// <summary>Why the routers heard on one interface do not become working neighbours. Each cause is reported once, and not with every packet.</summary>
internal sealed class Mismatches(RouterContext router, Port port)
{
    private const int MostKept = 16;

    /// <summary>Four of the hellos that most routers send.</summary>
    private static readonly TimeSpan UsuallyKeptFor = TimeSpan.FromSeconds(40);

    // Hellos and database descriptions show different settings, so neither clears what the other has shown.
    private readonly Dictionary<(Ipv4 Router, bool InHello), (ConfigurationMismatch Mismatch, TimeSpan KeptUntil)> known = [];

    public IEnumerable<ConfigurationMismatch> Current =>
        known.Values.Where(entry => entry.KeptUntil > router.Now).Select(entry => entry.Mismatch);

    /// <summary>Takes all that one packet has shown. An empty list clears what the last such packet showed.</summary>
    /// <param name="nextWithin">By when another such packet should have come, if that may be later than usual.</param>
    public void Note(Ipv4 neighbour, bool inHello, List<Difference> differences, TimeSpan nextWithin = default)
    {
        var key = (neighbour, inHello);
        if (differences is not [var first, ..])
        {
            known.Remove(key);
            return;
        }

        known.Where(entry => entry.Value.KeptUntil <= router.Now).ToList().ForEach(entry => known.Remove(entry.Key));
        if (!known.TryGetValue(key, out var before) && known.Count == MostKept)
        {
            return;
        }

        var mismatch = new ConfigurationMismatch(port.Index, first.Setting, first.Ours, first.Theirs)
        {
            Neighbour = neighbour,
            Cause = string.Join("; ", differences.Select(difference => difference.Cause)),
        };
        known[key] = (mismatch, router.Now + (nextWithin > UsuallyKeptFor ? nextWithin : UsuallyKeptFor));
        if (mismatch != before.Mismatch)
        {
            router.Host.Report(mismatch);
        }
    }
}
